package dev.switchboard.outbound.queue;

import dev.switchboard.conversation.ConversationData;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;

/** Moves and erases a conversation's notifications, and the ids of its sent parts. */
@Singleton
final class ConversationNotifications implements ConversationData {
  @Override
  public void merge(Sql sql, UUID absorbed, UUID survivor) {
    for (String table : List.of("notification", "sent_message")) {
      String move = "update " + table + " set conversation_id = ? where conversation_id = ?";
      sql.update(move, survivor, absorbed);
    }
    NotificationRows.updateSendSchedule(sql, List.of(survivor));
  }

  @Override
  public void erase(Sql sql, UUID conversation) {
    sql.update("delete from notification where conversation_id = ?", conversation);
    sql.update("delete from sent_message where conversation_id = ?", conversation);
  }
}
