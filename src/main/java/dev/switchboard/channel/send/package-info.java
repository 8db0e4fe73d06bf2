/**
 * The contract for sending. A {@link dev.switchboard.channel.send.Sender} validates a notification
 * and splits it into parts when it is accepted. The queue stores the parts, and later asks the
 * sender to send them one call at a time. The sender only classifies each result; retries, order
 * and rate limits are the queue's job. The other classes are message fields that several providers
 * share.
 */
package dev.switchboard.channel.send;
