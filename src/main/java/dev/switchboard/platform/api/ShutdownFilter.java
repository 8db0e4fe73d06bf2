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
 * Turns new requests away once a stopping node's delay is over. Quarkus would go on taking them,
 * never come to rest under load, and in the end cut off those in hand.
 */
@Singleton
final class ShutdownFilter {
  private static final int BEFORE_THE_GATE = 550;

  private final Duration delay;
  private volatile @Nullable Instant closesAt;

  ShutdownFilter(@ConfigProperty(name = "quarkus.shutdown.delay") Optional<Duration> delay) {
    this.delay = delay.orElse(Duration.ZERO);
  }

  void install(@Observes Filters filters) {
    filters.register(this::check, BEFORE_THE_GATE);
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
