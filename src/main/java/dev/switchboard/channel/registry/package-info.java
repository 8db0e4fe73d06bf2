/**
 * Finds a channel, or one of its parts, by the channel's name. The core uses this package, and
 * providers do not: they only declare beans.
 */
package dev.switchboard.channel.registry;
