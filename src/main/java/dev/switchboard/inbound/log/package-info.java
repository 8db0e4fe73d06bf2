/**
 * Reads the message log, which has one row for each item that a provider delivered, whether it was
 * routed or parked. The intake writes the rows. Their ids sort by time, so every list is paged by
 * id. A row can expire or be erased between two reads.
 */
package dev.switchboard.inbound.log;
