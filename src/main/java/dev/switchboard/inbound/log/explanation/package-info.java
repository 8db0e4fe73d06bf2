/**
 * Explains why a message took its route. The intake stores the facts that the routing table saw,
 * and this package turns them into sentences when somebody asks. It never consults the present
 * routing records, which may have changed since.
 */
package dev.switchboard.inbound.log.explanation;
