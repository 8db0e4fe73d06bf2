package dev.switchboard.inbound.log;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.database.Sql;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.scheduler.Scheduled;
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
 * the intake's transactions, so the counts of its last second are lost if it is killed.
 */
@Singleton
public final class TrafficCounter {
  private final Database database;
  private final Map<Key, Long> unsaved = new ConcurrentHashMap<>();
  private final OutageLog outage = new OutageLog("Counting traffic");

  private record Key(Instant minute, String channel, String route) {}

  /** The number of entries of one channel and route in the nth step after the start. */
  public record Count(int step, String channel, String route, long count) {}

  TrafficCounter(Database database) {
    this.database = database;
  }

  void stop(@Observes ShutdownEvent event) {
    save();
  }

  public void count(Instant time, String channel, String route) {
    unsaved.merge(new Key(time.truncatedTo(ChronoUnit.MINUTES), channel, route), 1L, Long::sum);
  }

  /** PostgreSQL adds the minutes up, because a week can hold tens of thousands of rows. */
  public List<Count> since(Instant start, Duration step) {
    return database.apiSqlTransaction(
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

  @Scheduled(every = "1s", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  synchronized void save() {
    Map<Key, Long> taken = new HashMap<>();
    unsaved.keySet().forEach(key -> taken.compute(key, (same, none) -> unsaved.remove(key)));
    if (taken.isEmpty()) {
      return;
    }
    try {
      database.hotPathTransaction((sql, now) -> add(sql, taken));
      outage.ended();
    } catch (DatabaseFailure e) {
      taken.forEach((key, count) -> unsaved.merge(key, count, Long::sum));
      if (e.kind() == DatabaseFailure.Kind.UNAVAILABLE) {
        outage.began(e);
      }
    }
  }

  /** One upsert in key order lets nodes add at the same time without a lost count or a deadlock. */
  private static int add(Sql sql, Map<Key, Long> counts) {
    return sql.update(
        """
        insert into traffic select * from unnest(?, ?, ?, ?) order by 1, 2, 3
        on conflict (minute, channel, route) do update set count = traffic.count + excluded.count
        """,
        Column.time(counts.keySet(), Key::minute),
        Column.text(counts.keySet(), Key::channel),
        Column.text(counts.keySet(), Key::route),
        Column.bigint(counts.keySet(), counts::get));
  }
}
