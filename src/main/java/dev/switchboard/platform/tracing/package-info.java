/**
 * Carries a W3C trace context from an HTTP request to the Kafka records that it causes, and exports
 * spans if an OTLP endpoint is set. Spans leave the system, so they hold no personal data.
 */
package dev.switchboard.platform.tracing;
