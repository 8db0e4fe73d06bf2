/**
 * Parses and matches the patterns of dotted paths, without any database. In a pattern, {@code #} is
 * exactly one segment and a final {@code *} is one or more, which is the reverse of AMQP.
 */
package dev.switchboard.bus.pattern;
