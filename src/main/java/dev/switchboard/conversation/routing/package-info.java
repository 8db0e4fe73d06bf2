/**
 * Decides where a message goes. The routing table reads no database and no clock: the caller passes
 * in the conversation's routing records, and applies the decision.
 */
package dev.switchboard.conversation.routing;
