/**
 * Implements what the providers' webhook resources and simulators call. It reads a body within the
 * node's memory budget, has the provider parse it with this node's cached profiles, and passes the
 * items to the intake. Nothing here blocks the event loop.
 */
package dev.switchboard.inbound.webhook;
