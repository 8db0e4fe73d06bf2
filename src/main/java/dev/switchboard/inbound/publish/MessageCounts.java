package dev.switchboard.inbound.publish;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.inbound.log.LogEntry;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Counts committed items by channel and by what became of them. */
@Singleton
public final class MessageCounts {
  public static final String DUPLICATE = "duplicate";

  private final MeterRegistry metrics;
  private final Map<Map.Entry<String, String>, Counter> counters = new ConcurrentHashMap<>();

  MessageCounts(MeterRegistry metrics) {
    this.metrics = metrics;
  }

  /** Every series starts at 0, because one that first appears at 1 shows no increase. */
  void start(@Observes StartupEvent event, Channels channels) {
    for (Channel<?> channel : channels.all()) {
      for (RouteKind kind : RouteKind.values()) {
        add(channel.channel(), kind.label(), 0);
      }
      add(channel.channel(), LogEntry.PARKED, 0);
      add(channel.channel(), DUPLICATE, 0);
    }
  }

  public void add(String channel, String route, int items) {
    counters
        .computeIfAbsent(
            Map.entry(channel, route),
            key -> metrics.counter("switchboard.messages", "channel", channel, "route", route))
        .increment(items);
  }
}
