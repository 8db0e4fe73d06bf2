/**
 * The API for listing, reading and retrying deliveries. A delivery is a call to a webhook, or the
 * dead letter of an action template that failed or of a record that Kafka refused. The queue and
 * its SQL are in {@code bus.webhook}; this package uses the same table through an entity.
 */
package dev.switchboard.bus.delivery;
