/**
 * Stores notifications, as one queue per conversation, and carries out the effects of their
 * transitions. A notification is only changed while its conversation is locked.
 */
package dev.switchboard.outbound.queue;
