/**
 * Lets an API client publish events of its own. Each request is logged in the transaction that
 * publishes it, so that its events can be replayed like those of inbound messages.
 */
package dev.switchboard.bus.emit;
