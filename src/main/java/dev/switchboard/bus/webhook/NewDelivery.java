package dev.switchboard.bus.webhook;

import dev.switchboard.message.Fingerprint;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A delivery to store: an event for a webhook, or one on which an action's template failed. */
public record NewDelivery(
    UUID id,
    UUID registration,
    UUID eventId,
    String key,
    String path,
    @Nullable UUID replayId,
    String event,
    Target target) {

  public sealed interface Target {}

  public record Webhook(String url, String encryptedSecret) implements Target {}

  /** This is stored as a dead letter, without any attempt. */
  public record FailedAction(String template, String reason) implements Target {}

  public UUID lane() {
    return lane(registration, key);
  }

  public static UUID lane(UUID registration, String key) {
    return Fingerprint.of(registration.toString(), key);
  }
}
