package dev.switchboard.outbound.queue;

import dev.switchboard.message.ProviderError;
import org.jspecify.annotations.Nullable;

/**
 * A status that names an unknown message id while a call of its conversation is in flight. It is
 * kept with that call's notification until the answer shows whether the id is the call's.
 */
public record EarlyStatus(
    String value, String messageId, @Nullable ProviderError error, String data) {}
