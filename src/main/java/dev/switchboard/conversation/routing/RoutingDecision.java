package dev.switchboard.conversation.routing;

import dev.switchboard.bus.event.Mechanism;
import java.util.List;

/**
 * Says where an item goes.
 *
 * @param paths the path of each event to publish, with the general path first
 * @param actionMessage the {@code message} of the action record, if the route has one
 */
public record RoutingDecision(
    Route route, Mechanism mechanism, List<String> paths, String actionMessage) {
  public static final RoutingDecision CONSENT =
      new RoutingDecision(Route.of(RouteKind.CONSENT), Mechanism.EVT, List.of(), "");

  /** Returns the same decision for an item that is logged but not published. */
  public RoutingDecision unpublished() {
    return new RoutingDecision(route, mechanism, List.of(), actionMessage);
  }
}
