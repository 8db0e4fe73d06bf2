package dev.switchboard.console;

import dev.switchboard.operations.monitoring.Backlog;
import dev.switchboard.platform.database.Sql;
import java.time.Instant;

/** What waits or has failed. Counting stops at a limit, so that a long backlog costs no more. */
public record Backlogs(Count outbox, Instant oldestWaiting, Count parked, Count deadLetters) {
  private static final int MOST = 10_000;

  public record Count(long value) {
    public boolean any() {
      return value > 0;
    }

    public String words() {
      return value > MOST ? Formats.count(MOST) + "+" : Formats.count(value);
    }
  }

  static Backlogs read(Sql sql) {
    return new Backlogs(
        count(sql, Backlog.OUTBOX),
        Instant.now().minusSeconds((long) Backlog.OUTBOX_AGE.read(sql, MOST)),
        count(sql, Backlog.PARKED),
        count(sql, Backlog.DEAD_LETTERS));
  }

  /** Records always pass through the outbox; only those that stay there are a fault. */
  public boolean outboxIsLate() {
    return oldestWaiting.isBefore(Instant.now().minusSeconds(5));
  }

  private static Count count(Sql sql, Backlog backlog) {
    return new Count((long) backlog.read(sql, MOST + 1));
  }
}
