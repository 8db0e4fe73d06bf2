package dev.switchboard.files;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/** Changes the files of messages and conversations, inside the caller's transaction. */
@Singleton
public final class MessageFiles {
  private static final int MAX_DELETED_FILES = 500;
  private static final long MAX_DELETED_BYTES = 64L << 20;

  private final AtomicBoolean newlyPending = new AtomicBoolean();

  public FileChanges changesIn(Sql sql) {
    return new FileChanges(sql, () -> newlyPending.set(true));
  }

  /** Returns true if this node has added a pending file since the last call. */
  boolean takeNewlyPending() {
    return newlyPending.getAndSet(false);
  }

  /** Deletes some files of these conversations, and returns true if others remain. */
  public boolean deleteChunk(Sql sql, List<UUID> conversations) {
    sql.update(
        """
        delete from file where id = any (array(
          select id from (
            select id, coalesce(sum(size) over (rows between unbounded preceding and 1 preceding), 0) as bytes_before
            from (select id, size from file where conversation_id = any (?) limit ?) as first) as sized
          where bytes_before < ?))
        """,
        Column.uuid(conversations),
        MAX_DELETED_FILES,
        MAX_DELETED_BYTES);
    String remaining = "select id from file where conversation_id = any (?) limit 1";
    return !sql.queryIds(remaining, Column.uuid(conversations)).isEmpty();
  }

  public void eraseMessage(Sql sql, UUID message) {
    sql.update("delete from file where message_id = ?", message);
  }
}
