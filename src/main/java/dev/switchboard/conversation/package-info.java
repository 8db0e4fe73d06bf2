/**
 * Keeps conversations: which identifiers name each one, its sequence, and its routing records.
 *
 * <p>Every change goes through a {@link ConversationTransaction}, which locks the conversations,
 * changes them in memory, and then writes in the fixed order of {@link WriteStep}. A conversation's
 * row lock also guards everything else that is kept for it, such as its notifications. Only
 * retention works outside it, when it clears expired records.
 */
package dev.switchboard.conversation;
