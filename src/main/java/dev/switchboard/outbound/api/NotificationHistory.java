package dev.switchboard.outbound.api;

import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Reads what was sent in a conversation. Each method opens its own transaction. */
@Singleton
public final class NotificationHistory {
  private final Database database;
  private final Notifications notifications;

  NotificationHistory(Database database, Notifications notifications) {
    this.database = database;
    this.notifications = notifications;
  }

  public Optional<NotificationView> find(UUID id) {
    return database.apiTransaction((sql, now) -> notifications.find(sql, id));
  }

  public List<NotificationView> ofConversation(UUID conversation, UUID before, int limit) {
    return database.apiTransaction(
        (sql, now) -> notifications.ofConversation(sql, conversation, before, limit));
  }

  public long countStashed(UUID conversation) {
    return database.apiTransaction((sql, now) -> notifications.stashed(sql, conversation));
  }
}
