/**
 * Finds the registrations whose patterns match an event, and chooses among them as the event's
 * mechanism says. It runs in the publishing transaction and locks a registration that firing
 * changes, so two nodes can never both fire a one-shot or use the same place in a rotation.
 */
package dev.switchboard.bus.matching;
