/**
 * The tests that every channel must pass. A channel extends {@link ChannelConformance} in its own
 * test package, in a class whose name ends in {@code ConformanceIT}, and implements the methods of
 * {@link ChannelFixture} there.
 *
 * <p>The tests see the node only from outside: they post over HTTP, read Kafka and the API, and let
 * the node send to a stand-in for the provider on loopback.
 */
package dev.switchboard.channel.conformance;
