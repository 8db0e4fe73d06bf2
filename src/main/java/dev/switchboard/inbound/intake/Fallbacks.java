package dev.switchboard.inbound.intake;

import dev.switchboard.platform.database.DatabaseFailure;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.Startup;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jboss.logging.Logger;

/** Counts the batches that group commit could not store whole, and logs each reason sparingly. */
@Startup // Every series starts at 0, because one that first appears at 1 shows no increase.
@Singleton
final class Fallbacks {
  private static final Logger LOG = Logger.getLogger(Fallbacks.class);
  private static final Duration LOG_INTERVAL = Duration.ofMinutes(1);

  private final MeterRegistry metrics;
  private final Map<Reason, Long> loggedAt = new EnumMap<>(Reason.class);

  enum Reason {
    REGISTRATION_LOCK("another transaction holds a one-shot or rra registration"),
    LOCK_TIMEOUT("another transaction holds a row, such as a dedupe key or an identifier"),
    STATEMENT_TIMEOUT("a statement took too long"),
    CONFLICT("it kept conflicting with other transactions"),
    INVALID_DATA("PostgreSQL refused an item"),
    ERROR("an item caused an unexpected error");

    private final String explanation;

    Reason(String explanation) {
      this.explanation = explanation;
    }

    /** Returns empty if PostgreSQL is away, because a smaller batch would fail too. */
    static Optional<Reason> of(Throwable failure) {
      if (!(failure instanceof DatabaseFailure database)) {
        return Optional.of(ERROR);
      }
      return switch (database.kind()) {
        case CONFLICT -> Optional.of(CONFLICT);
        case LOCK_TIMEOUT -> Optional.of(LOCK_TIMEOUT);
        case INVALID_DATA -> Optional.of(INVALID_DATA);
        case UNAVAILABLE ->
            database.tookTooLong() ? Optional.of(STATEMENT_TIMEOUT) : Optional.empty();
      };
    }

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  Fallbacks(MeterRegistry metrics) {
    this.metrics = metrics;
    for (Reason reason : Reason.values()) {
      counter(reason).increment(0);
    }
  }

  synchronized void record(Reason reason, int requests) {
    counter(reason).increment();
    long now = System.nanoTime();
    Long last = loggedAt.get(reason);
    if (last == null || now - last > LOG_INTERVAL.toNanos()) {
      loggedAt.put(reason, now);
      LOG.warnf(
          "Group commit set %d request(s) aside, because %s (%s). This is logged at most once a"
              + " minute; switchboard_intake_fallbacks_total counts every time.",
          requests, reason.explanation, reason.label());
    }
  }

  private Counter counter(Reason reason) {
    return Counter.builder("switchboard.intake.fallbacks")
        .description("Batches that group commit could not store whole")
        .tag("reason", reason.label())
        .register(metrics);
  }
}
