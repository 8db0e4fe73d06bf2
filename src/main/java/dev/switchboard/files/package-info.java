/**
 * Stores attachments and uploads in PostgreSQL, and serves them through the API and signed links.
 *
 * <p>A file is written before its message is accepted, and is temporary until the intake attaches
 * it to that message. If a provider sends only an id, the intake adds a pending file, which a node
 * then downloads in the background. A file's name, type and content are never trusted.
 */
package dev.switchboard.files;
