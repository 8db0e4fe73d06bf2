package dev.switchboard.platform.api;

import dev.switchboard.platform.error.RequestException;
import io.vertx.ext.web.RoutingContext;

/**
 * A refusal that is answered with 503, for a provider that drops an item for good after any 4xx.
 * The metrics count it under its usual status, so that the alerts still tell a wrong secret from an
 * overloaded node.
 */
public final class RetriedRefusal {
  private static final String USUAL_STATUS = RetriedRefusal.class.getName();

  private RetriedRefusal() {}

  /** Returns the exception to answer with. It says what the refusal says, and no more. */
  public static RequestException of(RoutingContext request, RequestException refusal) {
    request.put(USUAL_STATUS, Problem.of(refusal).status());
    return RequestException.unavailable(refusal.detail());
  }

  public static int statusToCount(RoutingContext request) {
    return request.get(USUAL_STATUS, request.response().getStatusCode());
  }
}
