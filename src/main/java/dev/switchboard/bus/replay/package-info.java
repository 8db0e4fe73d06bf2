/**
 * Publishes logged events again with their original ids, either to their topics or to one
 * registration. A replay is a row that records its progress, so any node can continue it.
 */
package dev.switchboard.bus.replay;
