/**
 * Holds the fields of a mailbox's profile, and the node's settings for mail. The profile records
 * are stored as JSON, so their component names must not change. Their constructors fill in
 * defaults, and run before Bean Validation does.
 */
package dev.switchboard.provider.email.settings;
