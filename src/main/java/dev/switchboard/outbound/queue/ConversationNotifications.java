package dev.switchboard.outbound.queue;

import dev.switchboard.conversation.ConversationData;
import dev.switchboard.conversation.ConversationTable;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;

/** Moves and erases a conversation's notifications, and the ids of its sent parts. */
@Singleton
final class ConversationNotifications implements ConversationData {
  private static final ConversationTable NOTIFICATIONS = new ConversationTable("notification");
  private static final ConversationTable SENT = new ConversationTable("sent_message");

  /** The send loop sees only the rows that have moved, so they move in the order of sending. */
  @Override
  public boolean moveChunk(Sql sql, UUID absorbed, UUID survivor) {
    // These rows block the queue or carry a decision about the stash, wherever they stand in it.
    NOTIFICATIONS.moveFirst(sql, "and attempt = 2", absorbed, survivor);
    NOTIFICATIONS.moveFirst(sql, "and attempt = 3", absorbed, survivor);
    boolean queuedRemain =
        NOTIFICATIONS.moveFirst(sql, "and status = 'queued' order by position", absorbed, survivor);
    boolean stashedRemain =
        NOTIFICATIONS.moveFirst(sql, "and status = 'stashed' order by due_at", absorbed, survivor);
    boolean remain =
        queuedRemain || stashedRemain || NOTIFICATIONS.moveChunk(sql, absorbed, survivor);
    NotificationRows.updateSendSchedule(sql, List.of(survivor));
    return SENT.moveChunk(sql, absorbed, survivor) || remain;
  }

  @Override
  public boolean deleteChunk(Sql sql, ErasureScope scope) {
    boolean remain = NOTIFICATIONS.deleteChunk(sql, scope);
    return SENT.deleteChunk(sql, scope) || remain;
  }
}
