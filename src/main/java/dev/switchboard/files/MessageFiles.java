package dev.switchboard.files;

import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/** Changes the files of messages and conversations, inside the caller's transaction. */
@Singleton
public final class MessageFiles {
  private static final int DELETE_CHUNK_SIZE = 10;

  private final AtomicBoolean newlyPending = new AtomicBoolean();

  public FileChanges changesIn(Sql sql) {
    return new FileChanges(sql, () -> newlyPending.set(true));
  }

  /** Returns true if this node has added a pending file since the last call. */
  boolean takeNewlyPending() {
    return newlyPending.getAndSet(false);
  }

  public void merge(Sql sql, UUID absorbed, UUID survivor) {
    sql.update("update file set conversation_id = ? where conversation_id = ?", survivor, absorbed);
  }

  public void erase(Sql sql, UUID conversation) {
    sql.update("delete from file where conversation_id = ?", conversation);
  }

  /** Returns true if files may remain, so the caller should delete another chunk. */
  public boolean deleteChunk(Sql sql, UUID conversation) {
    String chunk = "array(select id from file where conversation_id = ? limit ?)";
    String statement = "delete from file where id = any (" + chunk + ")";
    return sql.update(statement, conversation, DELETE_CHUNK_SIZE) == DELETE_CHUNK_SIZE;
  }

  public void eraseMessage(Sql sql, UUID message) {
    sql.update("delete from file where message_id = ?", message);
  }
}
