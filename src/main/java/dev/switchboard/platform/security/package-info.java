/**
 * Checks the API key. Which paths need it is set by the HTTP permissions in {@code
 * application.properties}: every path that is not listed there does, so a new route starts closed
 * and a resource needs no annotation. Webhooks and file links are open, because they carry their
 * own proof of origin.
 */
package dev.switchboard.platform.security;
