package dev.switchboard.bus.delivery;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.Bus;
import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.outbox.Relay;
import dev.switchboard.bus.registration.RegistrationRepository;
import dev.switchboard.bus.webhook.DeliveryAttempt;
import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.bus.webhook.NewDelivery;
import dev.switchboard.bus.webhook.WebhookDispatcher;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Lists, reads and retries deliveries. */
@Singleton
public final class DeliveryService {
  private static final String ALREADY_DELIVERED =
      "This was delivered. POST /api/v1/replays sends events again.";

  private final Database database;
  private final DeliveryRepository deliveries;
  private final RegistrationRepository registrations;
  private final DeliveryQueue queue;
  private final WebhookDispatcher dispatcher;
  private final Bus bus;
  private final RefusedRecords refusedRecords;
  private final Relay relay;

  DeliveryService(
      Database database,
      DeliveryRepository deliveries,
      RegistrationRepository registrations,
      DeliveryQueue queue,
      WebhookDispatcher dispatcher,
      Bus bus,
      RefusedRecords refusedRecords,
      Relay relay) {
    this.database = database;
    this.deliveries = deliveries;
    this.registrations = registrations;
    this.queue = queue;
    this.dispatcher = dispatcher;
    this.bus = bus;
    this.refusedRecords = refusedRecords;
    this.relay = relay;
  }

  /** Lists newest first. A filter that is null accepts every delivery. */
  public Page<Delivery> list(
      @Nullable DeliveryState status,
      @Nullable UUID registration,
      @Nullable UUID eventId,
      int limit,
      @Nullable String cursor) {
    UUID before = cursor == null ? Ids.ABOVE_ALL : RequestParameters.cursor(cursor);
    return database.apiEntityTransaction(
        (sql, now) -> deliveries.page(status, registration, eventId, limit, before));
  }

  public Delivery read(UUID id) {
    return database.apiEntityTransaction(
        (sql, now) -> deliveries.require(id, LockModeType.NONE).withEvent());
  }

  /** Retries a dead or pending delivery at once, using its registration's current trigger. */
  public Delivery retry(UUID id) {
    return database.apiEntityTransaction(
        (sql, now) -> {
          // The row is not locked yet, because the webhook queue locks its lane first.
          StoredDelivery row = deliveries.require(id, LockModeType.NONE);
          if (row.status.equals(DeliveryState.DELIVERED.label())) {
            throw RequestException.conflict(ALREADY_DELIVERED);
          }
          if (row.topic != null) {
            return retryRecord(sql, now, deliveries.require(id, LockModeType.PESSIMISTIC_WRITE));
          }
          if (row.webhookUrl == null) {
            return retryAction(sql, now, deliveries.require(id, LockModeType.PESSIMISTIC_WRITE));
          }
          queue.retry(
              sql, now, id, NewDelivery.lane(row.registrationId, row.recordKey), row.webhookUrl);
          sql.afterCommit(dispatcher::wake);
          return deliveries.require(id, LockModeType.NONE).withEvent();
        });
  }

  /** It bypasses the outbox, so that the delivery is only marked once Kafka has the record. */
  private Delivery retryRecord(Sql sql, Instant now, StoredDelivery row) {
    if (row.status.equals(DeliveryState.DELIVERED.label())) {
      throw RequestException.conflict(ALREADY_DELIVERED);
    }
    relay
        .sendNow(sql, refusedRecords.read(sql, row.id))
        .ifPresentOrElse(
            reason -> row.add(new DeliveryAttempt(now, null, reason)),
            () -> row.markDelivered(now));
    return row.withoutEvent();
  }

  private Delivery retryAction(Sql sql, Instant now, StoredDelivery row) {
    if (row.event == null) {
      throw RequestException.conflict(ALREADY_DELIVERED);
    }
    Event event = Event.parse(row.event, row.recordKey);
    String template =
        registrations.actionTemplate(row.registrationId).orElse(requireNonNull(row.stubAction));
    bus.retryAction(sql, now, row.registrationId, template, event, row.replayId);
    row.markDelivered(now);
    return row.withoutEvent();
  }
}
