package dev.switchboard.message;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The status of an outgoing message, as an event publishes it. */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record DeliveryStatus(
    String value,
    @Nullable String providerMessageId,
    @Nullable UUID notificationId,
    @Nullable ProviderError error) {}
