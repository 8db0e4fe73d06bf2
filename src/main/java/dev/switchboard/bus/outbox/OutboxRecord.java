package dev.switchboard.bus.outbox;

import static java.util.Objects.requireNonNull;

import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.tracing.Trace;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka record with its CloudEvent attributes.
 *
 * @param key is the Kafka key
 * @param orderKey groups the records that the relay sends in order; if null, the Kafka key does
 */
public record OutboxRecord(
    String topic,
    String key,
    @Nullable String orderKey,
    UUID id,
    String type,
    String subject,
    Instant time,
    @Nullable UUID replayId,
    @Nullable Trace trace,
    String value) {
  /** Reads a row whose columns have the names of the outbox's. */
  public static OutboxRecord read(ResultSet row, String topic) throws SQLException {
    return new OutboxRecord(
        topic,
        row.getString("record_key"),
        row.getString("order_key"),
        row.getObject("ce_id", UUID.class),
        row.getString("ce_type"),
        row.getString("ce_subject"),
        requireNonNull(Sql.instant(row, "ce_time")),
        row.getObject("replay_id", UUID.class),
        Trace.read(row.getString("trace")),
        row.getString("value"));
  }

  public String orderedBy() {
    return orderKey == null ? key : orderKey;
  }
}
