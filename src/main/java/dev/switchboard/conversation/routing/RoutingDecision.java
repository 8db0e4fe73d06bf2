package dev.switchboard.conversation.routing;

import dev.switchboard.bus.Mechanism;
import java.util.List;

/**
 * Where an item goes.
 *
 * @param paths one event each, the general one first
 * @param actionMessage the {@code message} of the action record, if the route has one
 */
public record RoutingDecision(
    Route route, Mechanism mechanism, List<String> paths, String actionMessage) {
  /** For an item that is logged and no more. */
  public RoutingDecision unpublished() {
    return new RoutingDecision(route, mechanism, List.of(), actionMessage);
  }
}
