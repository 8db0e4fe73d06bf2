/**
 * Converts and splits formatted text. Markdown is parsed into styled runs, which a provider writes
 * in its own markup. A text that exceeds a provider's limit is split so that each piece is valid
 * markup. All lengths are in UTF-16 units.
 */
package dev.switchboard.channel.markup;
