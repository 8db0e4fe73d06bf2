/**
 * Reads the requests that SendGrid, Mailgun and Postmark post, so that a mail looks the same
 * whichever of them delivered it. Start at {@link Format}. A request can be larger than the heap,
 * so its fields are streamed.
 */
package dev.switchboard.provider.email.formats;
