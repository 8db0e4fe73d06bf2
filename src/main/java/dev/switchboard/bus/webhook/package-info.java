/**
 * Delivers events to subscribers as signed HTTP requests, at least once and in order for each key.
 *
 * <p>A delivery is a row that is written in its event's transaction. The deliveries of one
 * registration and one record key form a FIFO queue, which the schema calls a lane ({@code
 * delivery_lane}). A node leases a lane, attempts its oldest delivery and stores the result. A
 * subscriber's server may be slow, down or hostile.
 */
package dev.switchboard.bus.webhook;
