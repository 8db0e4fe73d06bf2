package dev.switchboard.platform.api;

import dev.switchboard.platform.error.RequestException;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/**
 * Refuses new requests once the shutdown delay is over. Quarkus's graceful shutdown waits for the
 * running requests but keeps accepting new ones, so under load it would time out and cut some off.
 */
@Singleton
final class ShutdownFilter {
  /** A higher priority runs earlier, so this runs after the metrics and before authentication. */
  private static final int FILTER_PRIORITY = 550;

  private final Duration delay;
  private volatile @Nullable Instant closesAt;

  ShutdownFilter(@ConfigProperty(name = "quarkus.shutdown.delay") Optional<Duration> delay) {
    this.delay = delay.orElse(Duration.ZERO);
  }

  void install(@Observes Filters filters) {
    filters.register(this::check, FILTER_PRIORITY);
  }

  void begin(@Observes ShutdownDelayInitiatedEvent event) {
    closesAt = Instant.now().plus(delay);
  }

  private void check(RoutingContext context) {
    Instant closed = closesAt;
    if (closed == null
        || Instant.now().isBefore(closed)
        || context.normalizedPath().startsWith("/q/")) {
      context.next();
    } else {
      ProblemMapper.send(
          context, RequestException.unavailable("This node is stopping. Send the request again."));
    }
  }
}
