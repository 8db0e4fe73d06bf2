/**
 * Turns routed items and delivery statuses into bus events and rows of the message log. Both the
 * intake and the sending side use it, always inside a transaction that holds the conversations.
 */
package dev.switchboard.inbound.publish;
