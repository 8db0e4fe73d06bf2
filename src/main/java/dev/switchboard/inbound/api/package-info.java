/**
 * The REST resource for the message log. It parses parameters and shapes answers, and leaves the
 * work to the services in {@code inbound.log} and {@code inbound.intake}.
 */
package dev.switchboard.inbound.api;
