/**
 * Sends notifications as mail through a profile's SMTP server. {@link EmailFields} validates a
 * request, {@link EmailDraft} places it in its thread, and {@link EmailSender} submits the stored
 * {@link OutgoingMail}. Retries are left to the send queue.
 */
package dev.switchboard.provider.email.smtp;
