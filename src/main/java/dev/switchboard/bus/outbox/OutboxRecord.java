package dev.switchboard.bus.outbox;

import dev.switchboard.platform.tracing.Trace;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka record with its CloudEvent attributes.
 *
 * @param orderKey names the conversation that orders the record, if the key does not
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
  String orderedBy() {
    return orderKey == null ? key : orderKey;
  }
}
