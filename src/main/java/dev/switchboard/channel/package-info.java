/**
 * Everything that a provider implements or may call. Start with {@link
 * dev.switchboard.channel.Channel}, which lists the whole contract.
 *
 * <p>A provider translates between its own wire format and the types here. It never touches the
 * database or Kafka: the core deduplicates, routes, stores and retries for all channels alike. In
 * return the core knows no channel by name, and asks only for the capabilities that a channel
 * declares.
 */
package dev.switchboard.channel;
