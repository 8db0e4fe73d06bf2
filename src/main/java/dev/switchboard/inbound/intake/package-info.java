/**
 * Stores the items of authentic requests. Many requests share one transaction, which locks their
 * conversations, drops duplicates, routes, publishes and logs. A request is answered only after its
 * commit, and an item that cannot be stored is parked so that it does not fail its neighbours.
 */
package dev.switchboard.inbound.intake;
