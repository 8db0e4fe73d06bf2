package dev.switchboard.conversation;

import dev.switchboard.platform.database.Sql;
import java.util.List;
import java.util.UUID;

/**
 * Data that is kept per conversation, and so must follow it through a merge or an erasure. There
 * can be any amount of it, so each call handles one chunk. The conversation is locked during a
 * call, and may change between calls. Both methods return true if they must be called again.
 */
public interface ConversationData {
  /**
   * What an erasure removes.
   *
   * @param ids the conversation's id, and those of all the conversations that it has absorbed
   * @param recordKeys the keys that its events may have. A number that has passed to another person
   *     gives both people's events the same key.
   */
  record ErasureScope(List<UUID> ids, List<String> recordKeys) {}

  /**
   * Moves the first chunk inside the merging transaction, and later ones in the background. Until
   * the last, a reader must look under {@link Conversation#allIds}. Data that is erased by {@link
   * ErasureScope} and is not read by conversation need not move.
   */
  default boolean moveChunk(Sql sql, UUID absorbed, UUID survivor) {
    return false;
  }

  boolean deleteChunk(Sql sql, ErasureScope scope);
}
