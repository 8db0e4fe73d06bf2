package dev.switchboard.conversation;

import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads the ids of all conversations in pages, for a background job. The position is stored, so the
 * nodes share one pass, and a restart continues it. Between passes a call reads a single row.
 *
 * @param name is the key of its row in {@code conversation_sweep}
 * @param rest is the time from the end of one pass to the start of the next
 */
public record ConversationSweep(String name, Duration rest) {
  private static final int PAGE_SIZE = 250;
  private static final UUID BELOW_ALL = new UUID(0, 0);

  /**
   * One page of a pass.
   *
   * @param previousEnd is when the pass before this one ended, or null if this is the first
   */
  public record Page(UUID after, List<UUID> ids, @Nullable Instant previousEnd) {
    public boolean isLast() {
      return ids.size() < PAGE_SIZE;
    }
  }

  /**
   * Returns the next page, or nothing between passes. It is returned again until it is marked as
   * done, so two nodes may both work on it.
   */
  public Optional<Page> next(Sql sql, Instant now) {
    return sql.queryFirst(
            """
            select coalesce(after_id, ?), ended_at from conversation_sweep
            where name = ? and (after_id is not null or ended_at is null or ended_at <= ?)
            """,
            row -> new Page(row.getObject(1, UUID.class), List.of(), Sql.instant(row, "ended_at")),
            BELOW_ALL,
            name,
            now.minus(rest))
        .map(
            start ->
                new Page(
                    start.after(),
                    sql.queryIds(
                        "select id from conversation where id > ? order by id limit ?",
                        start.after(),
                        PAGE_SIZE),
                    start.previousEnd()));
  }

  public void markDone(Database database, Page page) {
    database.update(
        """
        update conversation_sweep set after_id = ?::uuid, ended_at = case when ? then now() else ended_at end
        where name = ? and coalesce(after_id, ?) = ?
        """,
        page.isLast() ? null : page.ids().get(PAGE_SIZE - 1),
        page.isLast(),
        name,
        BELOW_ALL,
        page.after());
  }

  /** Ends the sweep for good, on every node. */
  public void remove(Database database) {
    database.update("delete from conversation_sweep where name = ?", name);
  }
}
