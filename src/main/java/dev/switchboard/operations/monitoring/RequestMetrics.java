package dev.switchboard.operations.monitoring;

import dev.switchboard.platform.tracing.Tracing;
import dev.switchboard.profile.ProfileType;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Times and traces each request, under a label from a fixed set: a channel's name, or the API. */
@Singleton
final class RequestMetrics {
  private static final int BEFORE_THE_GATE = 600;

  /** Those that alerts ask about exist from the start, so that their first rise shows. */
  private static final List<Integer> EXPECTED = List.of(200, 401, 404, 413, 500, 503);

  private static final Duration[] BUCKETS =
      Stream.of(5, 10, 25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 15_000)
          .map(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final MeterRegistry metrics;
  private final Tracing tracing;
  private final List<Door> doors = new ArrayList<>();

  private final class Door {
    private final String label;
    private final String prefix;
    private final String route;
    private final Map<Integer, Timer> timers = new ConcurrentHashMap<>();

    Door(String label, String prefix) {
      this.label = label;
      this.prefix = prefix;
      this.route = prefix + "*";
      EXPECTED.forEach(this::timer);
    }

    void watch(RoutingContext context) {
      long began = System.nanoTime();
      tracing.begin(context, route);
      context.addHeadersEndHandler(
          nothing ->
              timer(context.response().getStatusCode())
                  .record(System.nanoTime() - began, TimeUnit.NANOSECONDS));
    }

    private Timer timer(int status) {
      Timer known = timers.get(status);
      return known != null ? known : timers.computeIfAbsent(status, this::register);
    }

    private Timer register(int status) {
      return Timer.builder("switchboard.answer")
          .description("From a request's head to its answer's")
          .tags("source", label, "status", Integer.toString(status))
          .serviceLevelObjectives(BUCKETS)
          .register(metrics);
    }
  }

  RequestMetrics(MeterRegistry metrics, Tracing tracing, @Any Instance<ProfileType<?>> channels) {
    this.metrics = metrics;
    this.tracing = tracing;
    channels.forEach(
        channel -> doors.add(new Door(channel.channel(), "/webhooks/" + channel.channel() + "/")));
    doors.add(new Door("api", "/api/v1/"));
  }

  void install(@Observes Filters filters) {
    filters.register(this::watch, BEFORE_THE_GATE);
  }

  private void watch(RoutingContext context) {
    String path = context.normalizedPath();
    for (Door door : doors) {
      if (path.startsWith(door.prefix)) {
        door.watch(context);
      }
    }
    context.next();
  }
}
