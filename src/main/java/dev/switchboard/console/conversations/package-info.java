/**
 * Shows a conversation as a chat, by merging the message log with the notifications that were sent.
 * The simulator shows the same chat from the customer's side.
 */
package dev.switchboard.console.conversations;
