package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads notifications. Call it inside a transaction. */
@Singleton
public final class Notifications {
  /** A conversation's {@code send_priority} runs from 0 to this. */
  public static final long HIGHEST_URGENCY = NotificationRows.NEEDS_NO_CALL;

  private static final String SELECT =
      "select notification.*, peer from notification join conversation on conversation.id ="
          + " conversation_id where ";

  private final Senders senders;

  Notifications(Senders senders) {
    this.senders = senders;
  }

  public Optional<NotificationView> find(Sql sql, UUID id) {
    return sql.query(SELECT + "notification.id = ?", this::view, id).stream().findFirst();
  }

  /** Newest first, from below this id. */
  public List<NotificationView> ofConversation(
      Sql sql, UUID conversation, @Nullable UUID before, int limit) {
    return sql.query(
        SELECT
            + "conversation_id = ? and notification.id < ? order by notification.id desc limit ?",
        this::view,
        conversation,
        requireNonNullElse(before, Ids.ABOVE_ALL),
        limit);
  }

  public long stashed(Sql sql, UUID conversation) {
    return sql.query(
            "select count(*) from notification where conversation_id = ? and status = 'stashed'",
            row -> row.getLong(1),
            conversation)
        .get(0);
  }

  private NotificationView view(ResultSet row) throws SQLException {
    Notification stored = NotificationRows.read(row);
    SendOptions terms = stored.terms;
    Sender<?> sender = senders.of(terms.channel());
    JsonNode contents = Json.read(row.getString("parts"));
    boolean retrying =
        stored.status == NotificationStatus.QUEUED
            && stored.progress.retries > 0
            && !stored.has(SendProgress.Stage.CALLING);
    return new NotificationView(
        stored.id,
        terms.channel(),
        terms.profile(),
        terms.to(),
        sender.hasThreads() ? row.getString("peer") : null,
        terms.stubref(),
        stored.priority,
        terms.request(),
        stored.status,
        stored.progress.error,
        retrying ? stored.dueAt : null,
        stored.status == NotificationStatus.STASHED ? stored.dueAt : null,
        stored.messageId(),
        stored.createdAt(),
        IntStream.range(0, contents.size())
            .mapToObj(
                index ->
                    new NotificationView.Part(
                        stored.part(index).messageId(), sender.show(contents.get(index))))
            .toList(),
        stored.progress.history);
  }
}
