/**
 * The Telegram Bot API. Updates arrive at a webhook or by long polling, and each update becomes one
 * item. A conversation is a chat. Telegram adds fields and update kinds without notice, so updates
 * are read as JSON trees, and whatever is unknown is published as a notice or an unsupported
 * message.
 */
package dev.switchboard.provider.telegram;
