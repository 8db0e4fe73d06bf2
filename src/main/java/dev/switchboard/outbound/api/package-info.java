/**
 * Accepts notifications. A request is interpolated and checked in full before its transaction
 * starts, and then all its recipients are queued together or not at all.
 */
package dev.switchboard.outbound.api;
