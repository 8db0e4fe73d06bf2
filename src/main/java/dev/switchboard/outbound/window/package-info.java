/**
 * Handles channels that have a reply window. A message to a person whose window is closed waits in
 * their stash, and they are sent an interaction request that asks whether they want it.
 */
package dev.switchboard.outbound.window;
