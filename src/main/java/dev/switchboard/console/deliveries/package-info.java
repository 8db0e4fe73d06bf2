/** Lists the calls to registrations' webhooks, and retries those that have not succeeded. */
package dev.switchboard.console.deliveries;
