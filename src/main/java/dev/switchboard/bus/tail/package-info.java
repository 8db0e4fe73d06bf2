/**
 * Reads published records back from Kafka, as a live stream of events or one record at a time. It
 * therefore sees the events of every node and costs the intake nothing, but needs Kafka to be up.
 */
package dev.switchboard.bus.tail;
