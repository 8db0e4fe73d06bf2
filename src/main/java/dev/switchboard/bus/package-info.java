/**
 * The event bus. {@link dev.switchboard.bus.Bus} takes events and actions inside the transaction
 * that accepts them, so nothing is published without being committed, or the reverse.
 *
 * <ol>
 *   <li>{@code event} defines what is published.
 *   <li>{@code matching} finds the registrations that an event fires, using {@code pattern}.
 *   <li>{@code outbox} and {@code webhook} are the two ways out: to Kafka, and to HTTP endpoints.
 * </ol>
 *
 * <p>The packages {@code registration}, {@code delivery}, {@code emit}, {@code replay} and {@code
 * tail} are the bus's API.
 */
package dev.switchboard.bus;
