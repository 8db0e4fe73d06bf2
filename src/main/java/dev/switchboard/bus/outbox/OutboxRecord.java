package dev.switchboard.bus.outbox;

import dev.switchboard.platform.tracing.Trace;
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
  public String orderedBy() {
    return orderKey == null ? key : orderKey;
  }
}
