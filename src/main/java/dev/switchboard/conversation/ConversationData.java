package dev.switchboard.conversation;

import dev.switchboard.platform.database.Sql;
import java.util.UUID;

/** Data that is kept per conversation, and so must follow it through a merge or an erasure. */
public interface ConversationData {
  void merge(Sql sql, UUID absorbed, UUID survivor);

  void erase(Sql sql, UUID conversation);

  /**
   * Deletes part of the data before an erasure, which could otherwise outlast its transaction.
   * Returns true if rows may remain, so the caller should delete another chunk.
   */
  default boolean deleteChunk(Sql sql, UUID conversation) {
    return false;
  }
}
