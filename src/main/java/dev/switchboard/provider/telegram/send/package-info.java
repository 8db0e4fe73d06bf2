/**
 * Turns the {@code telegram} platform of a notification into Bot API calls, and makes those calls.
 * Telegram sends no delivery statuses, so its answer to a call is final.
 */
package dev.switchboard.provider.telegram.send;
