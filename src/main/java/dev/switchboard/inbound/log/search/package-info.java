/**
 * The console's search box, which accepts an address, a stubref, an id, a command or a path
 * pattern. It assumes that the log is too long to scan, so it reads only bounded ranges of indexes.
 */
package dev.switchboard.inbound.log.search;
