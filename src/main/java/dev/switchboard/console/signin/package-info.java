/**
 * Exchanges the API key for a session cookie. The HTTP permissions in {@code
 * application.properties} accept only that cookie below {@code /console}, and accept it nowhere
 * else. Sessions are stored in PostgreSQL, so they work on every node.
 */
package dev.switchboard.console.signin;
