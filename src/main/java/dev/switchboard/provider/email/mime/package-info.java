/**
 * Reads a raw mail into a {@link Mail}. Start at {@link MimeReader}.
 *
 * <p>Anybody can send a mail, so the code assumes malformed and very large input: it keeps what it
 * can read, bounds its work, and holds large parts in a temporary file. mime4j splits multiparts
 * and decodes transfer encodings. Headers and charsets are read here, because mime4j trusts charset
 * labels and cannot truncate a long field.
 */
package dev.switchboard.provider.email.mime;
