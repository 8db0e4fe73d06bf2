/**
 * Runs a real PostgreSQL and Kafka in the data folder when the user has named no servers. They
 * start before Quarkus and stop after it. The slim build leaves their libraries out.
 */
package dev.switchboard.app.embedded;
