/**
 * Holds the entry point, {@link Switchboard}, and the beans that join two layers which must not
 * know each other. No other package depends on this one.
 */
package dev.switchboard.app;
