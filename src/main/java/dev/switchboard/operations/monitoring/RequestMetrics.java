package dev.switchboard.operations.monitoring;

import dev.switchboard.channel.registry.Channels;
import dev.switchboard.platform.api.RetriedRefusal;
import dev.switchboard.platform.tracing.Tracing;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Times and traces each request to the API or to a channel's webhooks.
 *
 * <p>Micrometer's HTTP binder cannot replace this. It labels requests by URI and not by channel,
 * and it creates a series only on first use, so an alert on the first 500 would see no increase.
 */
@Singleton
final class RequestMetrics {
  /** A higher priority runs earlier, so requests that are refused without a key are timed too. */
  private static final int FILTER_PRIORITY = 600;

  private static final List<Integer> ALERTED_STATUSES = List.of(200, 401, 404, 413, 500, 503);
  private static final Duration[] BUCKETS =
      Stream.of(5, 10, 25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 15_000)
          .map(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final MeterRegistry metrics;
  private final Tracing tracing;
  private final List<Source> sources = new ArrayList<>();

  private record Source(String label, String prefix, String spanName, Map<Integer, Timer> timers) {}

  RequestMetrics(MeterRegistry metrics, Tracing tracing, Channels channels) {
    this.metrics = metrics;
    this.tracing = tracing;
    channels.all().forEach(one -> addSource(one.channel(), "/webhooks/" + one.channel() + "/"));
    addSource("api", "/api/v1/");
  }

  private void addSource(String label, String prefix) {
    Source source = new Source(label, prefix, prefix + "*", new ConcurrentHashMap<>());
    ALERTED_STATUSES.forEach(status -> timer(source, status));
    sources.add(source);
  }

  void install(@Observes Filters filters) {
    filters.register(this::observe, FILTER_PRIORITY);
  }

  private void observe(RoutingContext context) {
    String path = context.normalizedPath();
    for (Source source : sources) {
      if (path.startsWith(source.prefix())) {
        long began = System.nanoTime();
        tracing.begin(context, source.spanName());
        context.addHeadersEndHandler(
            nothing ->
                timer(source, RetriedRefusal.statusToCount(context))
                    .record(System.nanoTime() - began, TimeUnit.NANOSECONDS));
      }
    }
    context.next();
  }

  private Timer timer(Source source, int status) {
    return source.timers().computeIfAbsent(status, unused -> newTimer(source.label(), status));
  }

  private Timer newTimer(String source, int status) {
    return Timer.builder("switchboard.answer")
        .description("From a request's head to its answer's")
        .tags("source", source, "status", Integer.toString(status))
        .serviceLevelObjectives(BUCKETS)
        .register(metrics);
  }
}
