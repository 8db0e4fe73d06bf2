/**
 * Reads mailboxes over IMAP. One node at a time holds a mailbox's lease, and saves its position
 * with the lease after each mail is committed. A mail may therefore be fetched twice, and the
 * intake drops the duplicate. The folder is opened read-only, so people can keep using it.
 */
package dev.switchboard.provider.email.imap;
