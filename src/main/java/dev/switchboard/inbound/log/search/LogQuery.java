package dev.switchboard.inbound.log.search;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a person searches for in the log. A member that is null does not restrict the search.
 *
 * @param text is a number, address, stubref, uuid, command, id, path or pattern
 * @param route is a route's kind, or {@code parked}
 * @param before selects only the entries with a lower id
 */
public record LogQuery(
    @Nullable String text,
    @Nullable String channel,
    @Nullable String profile,
    @Nullable String route,
    @Nullable UUID before) {}
