package dev.switchboard.conversation;

import dev.switchboard.platform.database.Sql;
import java.util.UUID;

/** Something kept per conversation, which follows it through a merge and goes when it is erased. */
public interface ConversationData {
  void merge(Sql sql, UUID absorbed, UUID survivor);

  void erase(Sql sql, UUID conversation);

  /**
   * Ahead of an erasure, removes a transaction's worth. True if more may be left than it can take.
   */
  default boolean deleteChunk(Sql sql, UUID conversation) {
    return false;
  }
}
