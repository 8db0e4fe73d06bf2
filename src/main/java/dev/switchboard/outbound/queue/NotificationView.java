package dev.switchboard.outbound.queue;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.message.ProviderError;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A notification as the API shows it.
 *
 * @param error why it failed or waits, if it does
 * @param nextAttemptAt given while it waits for another attempt
 * @param expiresAt given while it is stashed
 */
public record NotificationView(
    UUID id,
    String channel,
    String profile,
    String to,
    @Nullable String sessionuuid,
    @Nullable String stubref,
    int priority,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean interactionRequest,
    NotificationStatus status,
    @Nullable ProviderError error,
    @Nullable Instant nextAttemptAt,
    @Nullable Instant expiresAt,
    @Nullable String providerMessageId,
    Instant createdAt,
    List<Part> parts,
    List<Step> history) {

  /** One message at the provider. */
  public record Part(@Nullable String providerMessageId, MessagePreview content) {}

  public record Step(NotificationStatus status, Instant at, @Nullable ProviderError error) {}
}
