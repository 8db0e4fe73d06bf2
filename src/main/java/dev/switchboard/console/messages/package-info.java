/**
 * The pages of the message log: the live list with its search, and a single message with its
 * explanation. What a sender wrote is untrusted, so its HTML and files are served in a sandbox.
 */
package dev.switchboard.console.messages;
