package dev.switchboard.bus.delivery;

import dev.switchboard.bus.webhook.DeliveryAttempt;
import dev.switchboard.platform.json.RawJson;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A delivery as the API shows it.
 *
 * @param nextAttemptAt is the time of its lane's next call, which may be for an earlier delivery
 * @param event is null in a list, and after the delivery has succeeded
 * @param record takes the place of {@code event} if this is a record that Kafka refused
 */
public record Delivery(
    UUID id,
    UUID registration,
    UUID eventId,
    String path,
    String key,
    String trigger,
    @Nullable String url,
    String status,
    List<DeliveryAttempt> attempts,
    @Nullable Instant nextAttemptAt,
    @Nullable UUID replayId,
    @Nullable RawJson event,
    @Nullable RefusedRecord record) {

  /** The value is null in a list, and after a retry has published the record. */
  public record RefusedRecord(UUID id, String topic, String key, @Nullable RawJson value) {}
}
