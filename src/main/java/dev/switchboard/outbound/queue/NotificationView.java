package dev.switchboard.outbound.queue;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A notification as the API shows it.
 *
 * @param error the reason why it failed or is waiting, if there is one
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
    List<NotificationState.StatusChange> history) {

  /** One message at the provider. */
  public record Part(@Nullable String providerMessageId, MessagePreview content) {}
}
