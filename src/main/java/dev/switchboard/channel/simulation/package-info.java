/**
 * The contract for the console's simulator. A provider writes the request that its real service
 * would post, and parses it with its real parser, so a simulated message takes the same path as any
 * other. Only profiles with {@code sandbox} on accept simulated requests.
 */
package dev.switchboard.channel.simulation;
