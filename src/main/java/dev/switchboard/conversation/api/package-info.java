/** Lets API clients and the console read and erase a conversation, and set its routing records. */
package dev.switchboard.conversation.api;
