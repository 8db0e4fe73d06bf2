package dev.switchboard.platform.api;

import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import io.quarkus.arc.All;
import io.vertx.core.Context;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.jboss.logging.Logger;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Turns every failure of a resource or a plain Vert.x route into a problem document. */
public final class ProblemMapper {
  private static final Logger LOG = Logger.getLogger(ProblemMapper.class);
  private static final String RETRY_AFTER_SECONDS = "2";
  private static final long DRAIN_MILLIS = 5_000;

  private final List<ErrorPageRenderer> pages;

  ProblemMapper(@All List<ErrorPageRenderer> pages) {
    this.pages = pages;
  }

  @ServerExceptionMapper
  public Response answer(Exception failure, RoutingContext request) {
    // A webhook may be refused before its body has been read.
    if (Context.isOnEventLoopThread() && !request.request().isEnded()) {
      discardBody(request);
    }
    return pages.stream()
        .flatMap(page -> page.render(request, failure).stream())
        .findFirst()
        .orElseGet(() -> responseFor(describe(failure)));
  }

  public static Response responseFor(Problem problem) {
    return Response.status(problem.status())
        .type(Problem.MEDIA_TYPE)
        .header("Retry-After", problem.status() == 503 ? RETRY_AFTER_SECONDS : null)
        .entity(Json.write(problem))
        .build();
  }

  public static void send(RoutingContext context, Throwable failure) {
    HttpServerResponse response = context.response();
    if (response.ended() || response.closed()) {
      return;
    }
    Problem problem = describe(failure);
    if (problem.status() == 503) {
      response.putHeader("Retry-After", RETRY_AFTER_SECONDS);
    }
    if (!context.request().isEnded()) {
      discardBody(context);
    }
    response
        .setStatusCode(problem.status())
        .putHeader("Content-Type", Problem.MEDIA_TYPE)
        .end(Json.write(problem));
  }

  /**
   * Drains the body for a while, because closing at once would reset a client that is still sending
   * before it has read the answer.
   */
  public static void discardBody(RoutingContext context) {
    HttpServerRequest request = context.request();
    long timer = context.vertx().setTimer(DRAIN_MILLIS, id -> request.connection().close());
    request.handler(chunk -> {}).endHandler(end -> context.vertx().cancelTimer(timer)).resume();
  }

  public static Problem describe(Throwable failure) {
    if (failure instanceof CompletionException && failure.getCause() != null) {
      return describe(failure.getCause());
    }
    if (failure instanceof RequestException refusal) {
      return Problem.of(refusal);
    }
    if (failure instanceof WebApplicationException refusal) {
      String detail =
          "No route takes this request. /q/openapi lists the routes, their methods and what they"
              + " accept.";
      return Problem.of(refusal.getResponse().getStatus(), detail, null);
    }
    Optional<DatabaseFailure> transientFailure =
        DatabaseFailure.findIn(failure)
            .filter(cause -> cause.kind() != DatabaseFailure.Kind.INVALID_DATA);
    if (transientFailure.isPresent()) {
      return Problem.of(503, transientFailure.get().advice(), null);
    }
    LOG.error("A request failed", failure);
    return Problem.of(
        500, "Switchboard failed to handle this request; its log has the cause.", null);
  }
}
