/**
 * Defines what the bus publishes. An event says that something happened at a dotted path, and an
 * action asks one stub to do something. Their JSON is public, and an event's id must be the same
 * each time that it is made again from a log.
 */
package dev.switchboard.bus.event;
