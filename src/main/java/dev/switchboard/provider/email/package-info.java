/**
 * Email, where a conversation is a thread. Mail arrives at a webhook or over IMAP, and each mail
 * becomes one item. It joins a thread by the sessionuuid in a reply address, or by the Message-IDs
 * that it refers to. A mail may be far larger than the heap allows, so large bodies and all
 * attachments are streamed through temporary files into the file store.
 */
package dev.switchboard.provider.email;
