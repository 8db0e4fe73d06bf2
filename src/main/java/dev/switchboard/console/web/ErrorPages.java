package dev.switchboard.console.web;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.api.ErrorPageRenderer;
import dev.switchboard.platform.api.Problem;
import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.qute.TemplateInstance;
import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.control.ActivateRequestContext;
import jakarta.inject.Singleton;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.util.Optional;

/**
 * Answers a failed console request with an error page. A request from htmx gets a problem document
 * instead, which the page's script shows beside the form.
 */
@Singleton
class ErrorPages implements ErrorPageRenderer {
  private static final String HTML = "text/html; charset=utf-8";

  private final CurrentVertxRequest current;

  record ErrorPage(Problem problem) implements TemplateInstance {}

  ErrorPages(CurrentVertxRequest current) {
    this.current = current;
  }

  static RequestException noSuchPage() {
    return RequestException.notFound("The console has no such page.");
  }

  /** Handles a failure inside JAX-RS. */
  @Override
  public Optional<Response> render(RoutingContext context, Exception failure) {
    if (!(context.normalizedPath() + "/").startsWith("/console/")) {
      return Optional.empty();
    }
    Problem problem = ProblemMapper.describe(reworded(failure));
    return Optional.of(
        Browser.isHtmx(context)
            ? ProblemMapper.responseFor(problem)
            : Response.status(problem.status()).type(HTML).entity(page(context, problem)).build());
  }

  /** Handles a failure on the router, before the request has reached JAX-RS. */
  void send(RoutingContext context) {
    Throwable failure =
        switch (context.statusCode()) {
          case 413 ->
              new RequestException(
                  RequestException.Kind.TOO_LARGE,
                  "The form is too large. The console takes 16 MB, and 1 MB in a text field.");
          case 400 ->
              RequestException.invalid(
                  "The address or the form is malformed, or a text field holds over 1 MB.");
          default ->
              requireNonNullElse(
                  context.failure(), RequestException.invalid("The request cannot be read."));
        };
    HttpServerRequest request = context.request();
    boolean bodyUnread = !request.method().equals(HttpMethod.GET) && !request.isEnded();
    if (Browser.isHtmx(context) || bodyUnread) {
      ProblemMapper.send(context, failure);
    } else {
      Problem problem = ProblemMapper.describe(failure);
      context
          .response()
          .setStatusCode(problem.status())
          .putHeader("Content-Type", HTML)
          .end(page(context, problem));
    }
  }

  /** Sets the current request for the layout, because a failure on the router leaves it unset. */
  @ActivateRequestContext
  String page(RoutingContext context, Problem problem) {
    current.setCurrent(context);
    return new ErrorPage(problem).render();
  }

  /** JAX-RS throws when no method matches, and adds a cause if it could not convert an id. */
  private static Exception reworded(Exception failure) {
    if (!(failure instanceof WebApplicationException)) {
      return failure;
    }
    return failure.getCause() == null
        ? noSuchPage()
        : RequestException.notFound(
            "This address has no valid id. Check that it was copied whole.");
  }
}
