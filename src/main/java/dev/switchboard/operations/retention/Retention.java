package dev.switchboard.operations.retention;

import static java.util.Objects.requireNonNull;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Removes what has expired, a short transaction at a time. The sweeps take turns on one thread,
 * which rests as long as it has worked.
 */
@Singleton
final class Retention {
  private final Database database;
  private final RetentionPeriods periods;
  private final Duration interval;
  private final Map<ExpiryRule, Counter> removed = new EnumMap<>(ExpiryRule.class);
  private final Workers worker = new Workers("retention", 1);
  private final OutageLog outage = new OutageLog("Removing what has expired");

  Retention(Database database, MeterRegistry metrics, SwitchboardConfig config) {
    this.database = database;
    this.periods = new RetentionPeriods(config.retention().log(), config.retention().uploads());
    this.interval = config.retention().interval();
    for (ExpiryRule sweep : ExpiryRule.values()) {
      removed.put(sweep, metrics.counter("switchboard.expired", "kind", sweep.label()));
    }
  }

  void start(@Observes StartupEvent event) {
    for (ExpiryRule sweep : ExpiryRule.values()) {
      worker.execute(() -> step(sweep, null));
    }
  }

  void stop(@Observes ShutdownEvent event) {
    worker.stop(Duration.ofSeconds(1));
  }

  private void step(ExpiryRule sweep, @Nullable Object from) {
    long began = System.nanoTime();
    try {
      ExpiryRule.Step step =
          database.transaction((sql, now) -> sweep.step(sql, now, periods, from));
      outage.ended();
      requireNonNull(removed.get(sweep)).increment(step.removed());
      if (step.removed() == sweep.rowsAStep()) {
        LockSupport.parkNanos(System.nanoTime() - began);
        worker.execute(() -> step(sweep, step.reached()));
        return;
      }
    } catch (RuntimeException e) {
      outage.began(e);
    }
    worker.after(interval, () -> step(sweep, null));
  }
}
