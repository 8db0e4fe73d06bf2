package dev.switchboard.platform.security;

import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.MediaType;
import java.util.List;
import java.util.Locale;

/**
 * Asks for the API key everywhere but on the few open routes, so that a new route starts closed.
 */
@Singleton
final class ApiKeyFilter {
  private static final List<String> OPEN =
      List.of("/webhooks/", "/files/", "/q/health/", "/q/openapi");
  private static final String SCHEME = "Bearer ";
  private static final int PRIORITY = 500;

  private final ApiKeys keys;

  ApiKeyFilter(ApiKeys keys) {
    this.keys = keys;
  }

  void install(@Observes Filters filters) {
    filters.register(this::check, PRIORITY);
  }

  private void check(RoutingContext context) {
    if (isOpen(context.normalizedPath())) {
      context.next();
    } else if (hasKey(context.request())) {
      assumeJson(context.request());
      context.next();
    } else {
      context.response().putHeader("WWW-Authenticate", "Bearer");
      ProblemMapper.send(
          context,
          RequestException.unauthenticated(
              "Send the API key in the header Authorization: Bearer <key>."));
    }
  }

  private static boolean isOpen(String path) {
    for (String prefix : OPEN) {
      if (path.startsWith(prefix)) {
        return true;
      }
    }
    // The console has a sign-in of its own.
    return path.equals("/q/health") || path.equals("/console") || path.startsWith("/console/");
  }

  private boolean hasKey(HttpServerRequest request) {
    String header = request.getHeader("Authorization");
    return header != null
        && header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
        && keys.matches(header.substring(SCHEME.length()));
  }

  /** {@code curl -d} labels any body as a form, and the API takes none. */
  private static void assumeJson(HttpServerRequest request) {
    String type = request.getHeader("Content-Type");
    if (type == null || !type.toLowerCase(Locale.ROOT).startsWith("multipart/")) {
      request.headers().set("Content-Type", MediaType.APPLICATION_JSON);
    }
  }
}
