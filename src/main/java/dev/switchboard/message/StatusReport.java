package dev.switchboard.message;

import org.jspecify.annotations.Nullable;

/**
 * What a provider says of an outgoing message, in a status or a bounce.
 *
 * @param value such as {@code delivered}
 */
public record StatusReport(
    String value,
    @Nullable MessageRef message,
    @Nullable SendReference reference,
    @Nullable ProviderError error) {}
