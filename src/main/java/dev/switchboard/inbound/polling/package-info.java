/**
 * Runs the providers' pollers. Every node competes for a lease on each polled profile, so one node
 * polls it and another takes over when that node stops. Each poller has a thread of its own.
 */
package dev.switchboard.inbound.polling;
