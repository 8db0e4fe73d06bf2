package dev.switchboard.files;

import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/** Ties files to their messages, and takes them along when a conversation is merged or erased. */
@Singleton
public final class MessageFiles {
  private static final int ERASED_AT_ONCE = 10;

  private final AtomicBoolean newlyPending = new AtomicBoolean();

  public FileClaims claimsIn(Sql sql) {
    return new FileClaims(sql, () -> newlyPending.set(true));
  }

  /** Whether this node has accepted chat media since the last call. */
  boolean takeNewlyPending() {
    return newlyPending.getAndSet(false);
  }

  public void merge(Sql sql, UUID absorbed, UUID survivor) {
    sql.update("update file set conversation_id = ? where conversation_id = ?", survivor, absorbed);
  }

  public void erase(Sql sql, UUID conversation) {
    sql.update("delete from file where conversation_id = ?", conversation);
  }

  public boolean deleteChunk(Sql sql, UUID conversation) {
    return sql.update(
            "delete from file where id = any (array(select id from file where conversation_id = ?"
                + " limit ?))",
            conversation,
            ERASED_AT_ONCE)
        == ERASED_AT_ONCE;
  }

  public void eraseOf(Sql sql, UUID message) {
    sql.update("delete from file where message_id = ?", message);
  }
}
