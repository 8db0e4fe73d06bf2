/**
 * Implements {@code --demo} and {@code --consume}. The demo uses only HTTP and Kafka, as any client
 * would, so it needs no provider's classes and skips a channel that the node lacks.
 */
package dev.switchboard.app.demo;
