package dev.switchboard.bus.delivery;

import dev.switchboard.bus.Bus;
import dev.switchboard.bus.Event;
import dev.switchboard.bus.webhook.Attempt;
import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.bus.webhook.NewDelivery;
import dev.switchboard.bus.webhook.WebhookDispatcher;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/deliveries")
@Tag(name = "Bus")
public final class DeliveryResource {
  private static final List<String> STATUSES = List.of("pending", "delivered", "dead");

  private final Database database;
  private final DeliveryQueue queue;
  private final WebhookDispatcher courier;
  private final Bus bus;

  DeliveryResource(Database database, DeliveryQueue queue, WebhookDispatcher courier, Bus bus) {
    this.database = database;
    this.queue = queue;
    this.courier = courier;
    this.bus = bus;
  }

  @GET
  @Operation(summary = "List webhook deliveries and dead letters, newest first")
  public Page<Delivery> list(
      @QueryParam("status") @Nullable String status,
      @QueryParam("registration") @Nullable String registration,
      @QueryParam("event_id") @Nullable String eventId,
      @QueryParam("limit") @Nullable String limit,
      @QueryParam("cursor") @Nullable String cursor) {
    int size = RequestParameters.limit(limit);
    Map<String, Object> conditions = new LinkedHashMap<>();
    conditions.put("id < ?", cursor == null ? Ids.ABOVE_ALL : RequestParameters.cursor(cursor));
    if (status != null) {
      String wanted = status.toLowerCase(Locale.ROOT);
      Check.that(STATUSES.contains(wanted), "status", "must be pending, delivered or dead");
      conditions.put("status = ?", wanted);
    }
    if (registration != null) {
      conditions.put(
          "registration_id = ?", RequestParameters.requiredUuid(registration, "registration"));
    }
    if (eventId != null) {
      conditions.put("event_id = ?", RequestParameters.requiredUuid(eventId, "event_id"));
    }
    String where =
        String.join(" and ", conditions.keySet()) + " order by id desc limit " + (size + 1);
    List<Delivery> rows =
        database.withEntities(
            (sql, now) ->
                sql.query(
                    Delivery.SELECT.formatted("null", where),
                    Delivery::read,
                    conditions.values().toArray()));
    return Page.of(rows, size, delivery -> delivery.id().toString());
  }

  @GET
  @Path("/{id}")
  @Operation(summary = "Read one delivery, with its event if that is not yet delivered")
  public Delivery read(@PathParam("id") String id) {
    return database.transaction((sql, now) -> require(sql, id));
  }

  @POST
  @Path("/{id}/retry")
  @ResponseStatus(202)
  @Operation(
      summary = "Try a dead or waiting delivery now, with the registration's present trigger",
      description = "409 if it is delivered; 422 if a template fails again.")
  public Delivery retry(@PathParam("id") String id) {
    return database.apiTransaction(
        (sql, now) -> {
          Delivery delivery = require(sql, id);
          if (delivery.status().equals("delivered") || delivery.event() == null) {
            throw delivered();
          }
          if (delivery.url() == null) {
            retryAction(sql, now, delivery, delivery.event());
          } else {
            UUID lane = NewDelivery.lane(delivery.registration(), delivery.key());
            queue.retry(sql, now, delivery.id(), lane, delivery.url());
            sql.afterCommit(courier::wake);
          }
          return require(sql, id);
        });
  }

  private void retryAction(Sql sql, Instant now, Delivery delivery, RawJson event) {
    List<String> template =
        sql.query(
            """
            update delivery set status = 'delivered', event = null, attempts = attempts || ?::jsonb
            where id = ? and status = 'dead'
            returning coalesce((select stub_action from registration where id = registration_id), stub_action)
            """,
            row -> row.getString(1),
            Json.write(new Attempt(now, null, null)),
            delivery.id());
    if (template.isEmpty()) {
      throw delivered();
    }
    Optional<String> failure =
        bus.retryAction(
            sql,
            now,
            delivery.registration(),
            template.get(0),
            Event.parse(event.text(), delivery.key()),
            delivery.replayId());
    if (failure.isPresent()) {
      throw new RequestException(
          RequestException.Kind.UNPROCESSABLE,
          failure.get() + ". Mend the registration and retry.");
    }
  }

  private static Delivery require(Sql sql, String id) {
    return RequestParameters.uuid(id).stream()
        .flatMap(
            uuid ->
                sql
                    .query(Delivery.SELECT.formatted("event", "id = ?"), Delivery::read, uuid)
                    .stream())
        .findFirst()
        .orElseThrow(() -> RequestException.notFound("There is no delivery with this id."));
  }

  private static RequestException delivered() {
    return RequestException.conflict(
        "This was delivered. POST /api/v1/replays sends events again.");
  }
}
