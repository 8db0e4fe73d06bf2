package dev.switchboard.operations.monitoring;

import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import java.time.Instant;

/** Reads the backlogs that the console's overview shows. */
@Singleton
public final class BacklogReport {
  private final Database database;

  /** Both times are by the database's clock. */
  public record BacklogCounts(
      Instant readAt, long outbox, Instant oldestInOutbox, long parked, long deadLetters) {
    /** Every record passes through the outbox, so only one that stays there is a fault. */
    public boolean outboxIsLate() {
      return !oldestInOutbox.isAfter(readAt.minusSeconds(5));
    }
  }

  BacklogReport(Database database) {
    this.database = database;
  }

  /** Each count stops at the limit, so that a long backlog costs no more than that. */
  public BacklogCounts read(int limit) {
    return database.apiSqlTransaction(
        (sql, now) ->
            new BacklogCounts(
                now,
                (long) Backlog.OUTBOX.read(sql, limit),
                now.minusSeconds((long) Backlog.OUTBOX_AGE.read(sql, limit)),
                (long) Backlog.PARKED.read(sql, limit),
                (long) Backlog.DEAD_LETTERS.read(sql, limit)));
  }
}
