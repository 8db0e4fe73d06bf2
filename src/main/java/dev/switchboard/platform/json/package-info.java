/**
 * Reads and writes JSON in the one format that the API, the database and Kafka share. JSON that
 * Switchboard wrote is trusted. Any other JSON may be hostile, so it is read within limits, and an
 * error never quotes it.
 */
package dev.switchboard.platform.json;
