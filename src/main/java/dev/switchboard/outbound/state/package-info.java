/**
 * Defines the states of a notification and the one table of transitions between them. Nothing here
 * does I/O or reads a clock, and no other package can change a state.
 */
package dev.switchboard.outbound.state;
