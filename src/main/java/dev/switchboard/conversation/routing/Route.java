package dev.switchboard.conversation.routing;

import org.jspecify.annotations.Nullable;

/** The {@code route} of an event. With an {@code action}, the stub gets an action record. */
public record Route(
    RouteKind kind,
    @Nullable String stubref,
    @Nullable String action,
    @Nullable String command,
    @Nullable String target,
    @Nullable String specificreplyUuid) {
  static Route of(RouteKind kind) {
    return new Route(kind, null, null, null, null, null);
  }

  static Route toStub(RouteKind kind, String stubref, String action) {
    return new Route(kind, stubref, action, null, null, null);
  }
}
