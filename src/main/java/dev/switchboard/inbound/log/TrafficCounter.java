package dev.switchboard.inbound.log;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.database.Sql;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Counts log entries by minute, channel and route. A node adds its counts once a second, outside
 * the intake's transactions, so a node that is killed takes its last second with it.
 */
@Singleton
public final class TrafficCounter {

  private final Database database;
  private final Map<Cell, Long> unsaved = new ConcurrentHashMap<>();
  private final Workers worker = new Workers("traffic", 1);
  private final OutageLog outage = new OutageLog("Counting traffic");

  private record Cell(Instant minute, String channel, String route) {}

  /** The entries of one channel and route in one step of a span. */
  public record Count(int step, String channel, String route, long count) {}

  TrafficCounter(Database database) {
    this.database = database;
  }

  void start(@Observes StartupEvent event) {
    worker.every(Duration.ofSeconds(1), this::save);
  }

  void stop(@Observes ShutdownEvent event) {
    worker.stop(Duration.ofSeconds(1));
    save();
  }

  public void count(Instant time, String channel, String route) {
    unsaved.merge(new Cell(time.truncatedTo(ChronoUnit.MINUTES), channel, route), 1L, Long::sum);
  }

  public List<Count> since(Instant start, Duration step) {
    return database.apiTransaction(
        (sql, now) ->
            sql.query(
                """
                select (date_part('epoch', minute)::bigint - ?) / ? as step, channel, route, sum(count)
                from traffic where minute >= ? group by 1, 2, 3
                """,
                row -> new Count(row.getInt(1), row.getString(2), row.getString(3), row.getLong(4)),
                start.getEpochSecond(),
                step.toSeconds(),
                start));
  }

  private void save() {
    Map<Cell, Long> taken = new HashMap<>();
    unsaved.keySet().forEach(cell -> taken.compute(cell, (same, none) -> unsaved.remove(cell)));
    if (taken.isEmpty()) {
      return;
    }
    try {
      database.transaction((sql, now) -> add(sql, taken));
      outage.ended();
    } catch (DatabaseFailure e) {
      taken.forEach((cell, count) -> unsaved.merge(cell, count, Long::sum));
      if (e.kind() == DatabaseFailure.Kind.UNAVAILABLE) {
        outage.began(e);
      }
    }
  }

  private static int add(Sql sql, Map<Cell, Long> counts) {

    return sql.update(
        """
        insert into traffic select * from unnest(?, ?, ?, ?) order by 1, 2, 3
        on conflict (minute, channel, route) do update set count = traffic.count + excluded.count
        """,
        Column.time(counts.keySet(), Cell::minute),
        Column.text(counts.keySet(), Cell::channel),
        Column.text(counts.keySet(), Cell::route),
        Column.bigint(counts.keySet(), counts::get));
  }
}
