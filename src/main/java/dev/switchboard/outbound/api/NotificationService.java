package dev.switchboard.outbound.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationStatus;
import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.platform.api.Idempotency;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

@Singleton
public final class NotificationService {
  private final Database database;
  private final NotificationRequestReader reader;
  private final NotificationEnqueuer acceptance;
  private final Notifications notifications;
  private final StashCancellation stash;

  @JsonInclude(JsonInclude.Include.ALWAYS)
  public record Queued(
      UUID id,
      String channel,
      @Nullable String to,
      NotificationStatus status,
      @Nullable String sessionuuid) {}

  public record QueuedResponse(List<Queued> notifications) {
    QueuedResponse to(Map<UUID, String> recipients) {
      return new QueuedResponse(
          notifications.stream()
              .map(
                  one ->
                      new Queued(
                          one.id(),
                          one.channel(),
                          recipients.get(one.id()),
                          one.status(),
                          one.sessionuuid()))
              .toList());
    }
  }

  NotificationService(
      Database database,
      NotificationRequestReader reader,
      NotificationEnqueuer acceptance,
      Notifications notifications,
      StashCancellation stash) {
    this.stash = stash;
    this.database = database;
    this.reader = reader;
    this.acceptance = acceptance;
    this.notifications = notifications;
  }

  public QueuedResponse send(@Nullable String idempotencyKey, NotificationRequest request) {
    Supplier<List<NotificationRequestReader.Order>> orders = read(request, idempotencyKey != null);
    return database.apiTransaction(
        (sql, now) -> {
          Supplier<QueuedResponse> queue =
              () -> new QueuedResponse(acceptance.queue(sql, now, request, orders.get()));
          // The stored answer names nobody, so that it need not be found when a person is erased.
          return idempotencyKey == null
              ? queue.get()
              : addressed(
                  sql,
                  Idempotency.once(
                      sql,
                      "notifications",
                      idempotencyKey,
                      request,
                      QueuedResponse.class,
                      () -> queue.get().to(Map.of())));
        });
  }

  private static QueuedResponse addressed(Sql sql, QueuedResponse stored) {
    return stored.to(
        NotificationRows.byId(sql, stored.notifications().stream().map(Queued::id).toList())
            .stream()
            .collect(Collectors.toMap(one -> one.id, one -> one.terms.to())));
  }

  public NotificationView read(String id) {
    return RequestParameters.uuid(id)
        .flatMap(uuid -> database.apiTransaction((sql, now) -> notifications.find(sql, uuid)))
        .orElseThrow(() -> RequestException.notFound("There is no notification with this id."));
  }

  public void cancelStash(ProfileId profile, String peer) {
    stash.cancel(profile, peer);
  }

  /** A repeat gets its first answer even if the request would be refused by now. */
  private Supplier<List<NotificationRequestReader.Order>> read(
      NotificationRequest request, boolean mayBeRepeat) {
    try {
      List<NotificationRequestReader.Order> orders = reader.read(request);
      return () -> orders;
    } catch (RequestException refusal) {
      if (!mayBeRepeat) {
        throw refusal;
      }
      return () -> {
        throw refusal;
      };
    }
  }
}
