package dev.switchboard.bus.delivery;

import dev.switchboard.bus.event.EventLog;
import dev.switchboard.bus.outbox.DeadLetters;
import dev.switchboard.bus.outbox.OutboxRecord;
import dev.switchboard.bus.webhook.DeliveryAttempt;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.tracing.Trace;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Stores the records that Kafka refuses as dead deliveries, so that they are listed, counted,
 * erased and expired with the other dead letters.
 */
@Singleton
final class RefusedRecords implements DeadLetters {
  private static final Logger LOG = Logger.getLogger(RefusedRecords.class);

  /** Every delivery has a registration in the API, so these have the nil UUID. */
  private static final UUID NO_REGISTRATION = new UUID(0, 0);

  private final List<EventLog> logs;

  RefusedRecords(@All List<EventLog> logs) {
    this.logs = logs;
  }

  /** Drops a record whose message was erased while it waited, because nothing would erase it. */
  @Override
  public boolean add(Sql sql, Instant now, OutboxRecord record, String reason) {
    UUID event = eventOf(record);
    Optional<EventLog.Origin> origin =
        logs.stream().flatMap(log -> log.lockOrigin(sql, event).stream()).findFirst();
    if (origin.isEmpty()) {
      sql.afterCommit(
          () ->
              LOG.warnf(
                  "Record %s for %s is dropped, because its message was erased or has expired. %s",
                  record.id(), record.topic(), reason));
      return true;
    }
    if (!(origin.get() instanceof EventLog.Origin.Locked entry)) {
      return false;
    }
    UUID id = Ids.next(now);
    insert(sql, id, new DeliveryAttempt(now, null, reason), record, event, entry.conversation());
    sql.afterCommit(
        () ->
            LOG.warnf(
                "A record for %s is now the dead letter /api/v1/deliveries/%s. %s",
                record.topic(), id, reason));
    return true;
  }

  /** Rebuilds the record of a delivery that is still dead. */
  OutboxRecord read(Sql sql, UUID delivery) {
    return sql.queryFirst(
            """
            select topic, refused.record_key, null::text as order_key, ce_id, ce_type, path as ce_subject, ce_time,
              replay_id, trace, event as value
            from refused_record as refused join delivery on id = delivery_id where delivery_id = ?
            """,
            row -> OutboxRecord.read(row, row.getString("topic")),
            delivery)
        .orElseThrow(DeliveryRepository::notFound);
  }

  /**
   * The key may name a conversation that has been merged since, so {@code merged_into} always names
   * the present one, for its erasure to find.
   */
  private static void insert(
      Sql sql,
      UUID id,
      DeliveryAttempt attempt,
      OutboxRecord record,
      UUID event,
      @Nullable UUID conversation) {
    sql.update(
        """
        insert into delivery (id, lane, registration_id, event_id, record_key, path, replay_id, event, merged_into, attempts, queued_at, status)
        values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?::jsonb, ?, 'dead')
        """,
        id,
        NO_REGISTRATION,
        NO_REGISTRATION,
        event,
        record.orderedBy(),
        record.subject(),
        record.replayId(),
        record.value(),
        conversation,
        Json.write(List.of(attempt)),
        attempt.at());
    sql.update(
        """
        insert into refused_record (delivery_id, topic, record_key, ce_id, ce_type, ce_time, trace)
        values (?, ?, ?, ?, ?, ?, ?)
        """,
        id,
        record.topic(),
        record.key(),
        record.id(),
        record.type(),
        record.time(),
        Trace.write(record.trace()));
  }

  /** An action names the event that caused it. Any other record is an event itself. */
  private static UUID eventOf(OutboxRecord record) {
    String cause = Json.read(record.value()).at("/cause/event_id").asText();
    return cause.isEmpty() ? record.id() : UUID.fromString(cause);
  }
}
