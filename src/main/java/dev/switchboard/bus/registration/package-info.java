/**
 * The API for registrations, which say what an event with a matching path triggers, and a dry run
 * that explains who would receive an event. No node caches registrations, so a saved one applies to
 * the next transaction on every node.
 */
package dev.switchboard.bus.registration;
