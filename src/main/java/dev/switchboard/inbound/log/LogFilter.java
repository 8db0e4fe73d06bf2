package dev.switchboard.inbound.log;

import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.message.Stubref;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Selects entries of the log. A member that is null does not restrict them.
 *
 * @param peer any identifier of a conversation, as a person would type it
 * @param before selects only the entries with a lower id
 */
public record LogFilter(
    @Nullable String channel,
    @Nullable String profile,
    @Nullable String peer,
    @Nullable Stubref stubref,
    @Nullable RouteKind routeKind,
    @Nullable Boolean parked,
    @Nullable Instant from,
    @Nullable Instant to,
    @Nullable UUID before) {}
