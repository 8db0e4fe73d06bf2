package dev.switchboard.inbound.log.search;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What to look for in the log. A member that is null asks for nothing.
 *
 * @param text a number, address, stubref, uuid, command, id, path or pattern
 * @param route a route's kind, or {@code parked}
 * @param before only entries below this id
 */
public record LogQuery(
    @Nullable String text,
    @Nullable String channel,
    @Nullable String profile,
    @Nullable String route,
    @Nullable UUID before) {}
