package dev.switchboard.conversation.routing;

import org.jspecify.annotations.Nullable;

/**
 * Says where a message was routed. It is published as the {@code route} of its event.
 *
 * @param stubref is the stub that the message or status concerns, if there is one
 * @param action is the action that this stub is asked to run, or null if it gets none
 * @param command is the name of a slash command
 * @param target is the first word after that command
 * @param specificreplyUuid is set only for a specific reply
 */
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
