package dev.switchboard.outbound.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Reads notifications as the API shows them. Each method opens its own transaction. */
@Singleton
public final class NotificationHistory {
  private static final String SELECT =
      """
      select notification.id, conversation_id, position, status, priority, due_at, terms, progress, parts, peer
      from notification join conversation on conversation.id = conversation_id
      """;

  private final Database database;
  private final Channels channels;

  NotificationHistory(Database database, Channels channels) {
    this.database = database;
    this.channels = channels;
  }

  public Optional<NotificationView> find(UUID id) {
    return database.apiSqlTransaction(
        (sql, now) -> sql.queryFirst(SELECT + "where notification.id = ?", this::view, id));
  }

  /** Returns the notifications that are older than {@code before}, newest first. */
  public List<NotificationView> ofConversation(UUID conversation, UUID before, int limit) {
    String query =
        "select found.* from unnest(?) as wanted, lateral ("
            + SELECT
            + "where conversation_id = wanted and notification.id < ? order by notification.id desc"
            + " limit ?) as found order by id desc limit ?";
    return database.apiSqlTransaction(
        (sql, now) -> sql.query(query, this::view, idsOf(sql, conversation), before, limit, limit));
  }

  public long countStashed(UUID conversation) {
    String query =
        "select count(*) from notification where conversation_id = any (?) and status = 'stashed'";
    return database.apiSqlTransaction(
        (sql, now) -> sql.query(query, row -> row.getLong(1), idsOf(sql, conversation)).get(0));
  }

  private static Column idsOf(Sql sql, UUID conversation) {
    return Column.uuid(Conversations.withMovingIds(sql, List.of(conversation)));
  }

  private NotificationView view(ResultSet row) throws SQLException {
    Notification stored = NotificationRows.read(row);
    SendOptions options = stored.options();
    NotificationState state = stored.state();
    Sender<?> sender = channels.sender(options.channel());
    List<NotificationView.Part> parts = new ArrayList<>();
    for (JsonNode content : Json.read(row.getString("parts"))) {
      String messageId = stored.part(parts.size()).messageId();
      parts.add(new NotificationView.Part(messageId, sender.preview(content)));
    }
    return new NotificationView(
        stored.id(),
        options.channel(),
        options.profile(),
        options.to(),
        channels.get(options.channel()).hasThreads() ? row.getString("peer") : null,
        options.stubref(),
        stored.priority(),
        options.interactionRequest(),
        state.status(),
        state.error(),
        state.nextRetryAt(),
        state.status() == NotificationStatus.STASHED ? state.dueAt() : null,
        state.messageId(),
        state.createdAt(),
        parts,
        state.history());
  }
}
