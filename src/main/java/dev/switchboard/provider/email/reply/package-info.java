/**
 * Finds what the sender wrote in a reply, without the quoted history and the signature. Start at
 * {@link ReplyExtractor}. The rules are heuristics, and they keep text when in doubt.
 */
package dev.switchboard.provider.email.reply;
