package dev.switchboard.inbound.api;

import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.inbound.log.LogFilter;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import jakarta.ws.rs.QueryParam;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The query parameters of {@code GET /api/v1/messages}. */
public record MessageQuery(
    @QueryParam("channel") @Nullable String channel,
    @QueryParam("profile") @Nullable String profile,
    @QueryParam("peer") @Nullable String peer,
    @QueryParam("stubref") @Nullable String stubref,
    @QueryParam("route_kind") @Nullable String routeKind,
    @QueryParam("parked") @Nullable String parked,
    @QueryParam("from") @Nullable String from,
    @QueryParam("to") @Nullable String to,
    @QueryParam("cursor") @Nullable String cursor,
    @QueryParam("limit") @Nullable String limit) {

  LogFilter toFilter() {
    return new LogFilter(
        channel,
        profile,
        peer,
        stubref == null ? null : parseStubref(stubref),
        routeKind == null ? null : parseRouteKind(routeKind),
        parked == null ? null : RequestParameters.flag(parked, "parked"),
        from == null ? null : RequestParameters.time(from, "from"),
        to == null ? null : RequestParameters.time(to, "to"),
        cursor == null ? null : RequestParameters.cursor(cursor));
  }

  private static Stubref parseStubref(String text) {
    return Stubref.parse(text)
        .orElseThrow(
            () -> RequestException.invalid("stubref", "must be 1 to 128 of A-Z a-z 0-9 _ -"));
  }

  private static RouteKind parseRouteKind(String text) {
    return Arrays.stream(RouteKind.values())
        .filter(kind -> kind.label().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(
            () ->
                RequestException.invalid(
                    "route_kind", "must be one of " + Json.write(RouteKind.values())));
  }
}
