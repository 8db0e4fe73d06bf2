package dev.switchboard.inbound.webhook;

import io.quarkus.vertx.http.runtime.filters.Filters;
import io.quarkus.vertx.http.runtime.security.QuarkusHttpUser;
import io.quarkus.vertx.http.runtime.security.SecurityHandlerPriorities;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/**
 * Spares webhooks a cost that Quarkus REST adds when both security and Micrometer are present. If a
 * request has the default handler for failed authentication, Quarkus rebuilds its table of routes
 * just to label metrics that are switched off here. In a profile of the benchmark's load, that was
 * 22 of 333 samples on the event loop. Webhook paths are open, so they never need that handler.
 */
@Singleton
final class TemplateLookupBypass {
  /** This runs right after Quarkus's filter of the same priority, which sets the handler. */
  void install(@Observes Filters filters) {
    filters.register(TemplateLookupBypass::bypass, SecurityHandlerPriorities.AUTHENTICATION);
  }

  private static void bypass(RoutingContext request) {
    if (request.normalizedPath().startsWith("/webhooks/")) {
      request.remove(QuarkusHttpUser.AUTH_FAILURE_HANDLER);
    }
    request.next();
  }
}
