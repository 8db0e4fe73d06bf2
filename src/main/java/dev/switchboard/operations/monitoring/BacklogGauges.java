package dev.switchboard.operations.monitoring;

import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.database.Sql;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Reads all backlogs in one transaction when one is scraped. They are NaN while that fails. */
@Singleton
final class BacklogGauges {
  private static final int MAX_COUNT = 1_000_000;
  private static final Duration CACHE_TIME = Duration.ofSeconds(1);

  private final Database database;
  private Map<Backlog, Double> values = Map.of();
  private long staleAt = System.nanoTime();

  BacklogGauges(Database database) {
    this.database = database;
  }

  void start(
      @Observes StartupEvent event,
      MeterRegistry metrics,
      SwitchboardConfig config,
      @ConfigProperty(name = "quarkus.datasource.jdbc.max-size") int poolSize) {
    for (Backlog backlog : Backlog.values()) {
      Gauge.builder(backlog.metric, () -> valueOf(backlog))
          .description(backlog.description)
          .register(metrics);
    }
    Gauge.builder("switchboard.log.retention.seconds", config.retention().log()::toSeconds)
        .register(metrics);
    Gauge.builder("switchboard.pool.limit", () -> poolSize).register(metrics);
  }

  private synchronized double valueOf(Backlog backlog) {
    if (System.nanoTime() - staleAt >= 0) {
      try {
        values = database.hotPathTransaction((sql, now) -> read(sql));
      } catch (DatabaseFailure e) {
        values = Map.of();
      }
      staleAt = System.nanoTime() + CACHE_TIME.toNanos();
    }
    return values.getOrDefault(backlog, Double.NaN);
  }

  private static Map<Backlog, Double> read(Sql sql) {
    return Stream.of(Backlog.values())
        .collect(Collectors.toMap(backlog -> backlog, backlog -> backlog.read(sql, MAX_COUNT)));
  }
}
