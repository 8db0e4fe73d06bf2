package dev.switchboard.inbound.log;

import jakarta.ws.rs.QueryParam;
import org.jspecify.annotations.Nullable;

/** The query of {@code GET /api/v1/messages}. */
public record LogFilter(
    @QueryParam("channel") @Nullable String channel,
    @QueryParam("profile") @Nullable String profile,
    @QueryParam("peer") @Nullable String peer,
    @QueryParam("stubref") @Nullable String stubref,
    @QueryParam("route_kind") @Nullable String routeKind,
    @QueryParam("parked") @Nullable String parked,
    @QueryParam("from") @Nullable String from,
    @QueryParam("to") @Nullable String to,
    @QueryParam("cursor") @Nullable String cursor,
    @QueryParam("limit") @Nullable String limit) {}
