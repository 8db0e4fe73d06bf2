/**
 * Serves the descriptions of the API and of the Kafka records. They are written by hand, as one
 * {@code openapi.yaml} beside each area's package and one beside each provider's. Nothing is
 * derived from the Java types, so the tests compare real answers and records with these files.
 */
package dev.switchboard.operations.description;
