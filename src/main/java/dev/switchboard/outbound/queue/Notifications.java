package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.inbound.publish.EventPublisher;
import dev.switchboard.message.Ids;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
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

/** Gives access to the stored notifications. Every method runs in the caller's transaction. */
@Singleton
public final class Notifications {
  /** A conversation's {@code send_priority} runs from 0 to this. */
  public static final long HIGHEST_URGENCY = NotificationRows.NEEDS_NO_CALL;

  private static final String SELECT =
      "select notification.*, peer from notification join conversation on conversation.id ="
          + " conversation_id where ";

  private final Senders senders;
  private final EventPublisher publisher;

  Notifications(Senders senders, EventPublisher publisher) {
    this.senders = senders;
    this.publisher = publisher;
  }

  /** Returns the transaction's unit of work, through which notifications are changed. */
  public NotificationUnitOfWork in(ConversationTransaction transaction) {
    return transaction.participant(
        NotificationUnitOfWork.class,
        () -> new NotificationUnitOfWork(transaction, senders, publisher.in(transaction)));
  }

  public Optional<NotificationView> find(Sql sql, UUID id) {
    return sql.queryFirst(SELECT + "notification.id = ?", this::view, id);
  }

  /** Returns the notifications that are older than {@code before}, newest first. */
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
    SendOptions options = stored.options();
    NotificationState state = stored.state();
    Sender<?> sender = senders.of(options.channel());
    JsonNode contents = Json.read(row.getString("parts"));
    return new NotificationView(
        stored.id(),
        options.channel(),
        options.profile(),
        options.to(),
        senders.channel(options.channel()).hasThreads() ? row.getString("peer") : null,
        options.stubref(),
        stored.priority(),
        options.interactionRequest(),
        state.status(),
        state.error(),
        state.nextRetryAt(),
        state.status() == NotificationStatus.STASHED ? state.dueAt() : null,
        state.messageId(),
        state.createdAt(),
        IntStream.range(0, contents.size())
            .mapToObj(
                index ->
                    new NotificationView.Part(
                        stored.part(index).messageId(), sender.show(contents.get(index))))
            .toList(),
        state.history());
  }
}
