package dev.switchboard.outbound.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationStatus;
import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Idempotency;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/notifications")
@Tag(name = "Notifications")
public final class NotificationResource {
  private final Database database;
  private final NotificationRequestReader reader;
  private final NotificationEnqueuer acceptance;
  private final Notifications notifications;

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

  NotificationResource(
      Database database,
      NotificationRequestReader reader,
      NotificationEnqueuer acceptance,
      Notifications notifications) {
    this.database = database;
    this.reader = reader;
    this.acceptance = acceptance;
    this.notifications = notifications;
  }

  @POST
  @ResponseStatus(202)
  @Operation(summary = "Send a message, and say which stub gets the replies")
  public QueuedResponse send(
      @HeaderParam(Idempotency.HEADER) @Nullable String idempotencyKey,
      @Nullable NotificationRequest body) {
    NotificationRequest request = Check.required(body, "body");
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

  @GET
  @Path("/{id}")
  @Operation(summary = "Read a notification's status and history")
  public NotificationView read(@PathParam("id") String id) {
    return RequestParameters.uuid(id)
        .flatMap(uuid -> database.apiTransaction((sql, now) -> notifications.find(sql, uuid)))
        .orElseThrow(() -> RequestException.notFound("There is no notification with this id."));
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
