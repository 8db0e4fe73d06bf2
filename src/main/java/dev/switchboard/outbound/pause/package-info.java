/**
 * Decides when a profile stops sending and when it resumes, after a fault of its account or its
 * provider. Nothing here does I/O or reads a clock.
 */
package dev.switchboard.outbound.pause;
