package dev.switchboard.bus.tail;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.Mechanism;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/**
 * {@code GET /api/v1/events/stream}. A plain route, because cutting off a slow reader takes knowing
 * how much has not been sent.
 */
@Singleton
final class TailRoute {
  private final PathSyntax syntax;
  private final Tail tail;

  TailRoute(PathSyntax syntax, Tail tail) {
    this.syntax = syntax;
    this.tail = tail;
  }

  void install(@Observes Router router) {
    router.get("/api/v1/events/stream").handler(this::open);
  }

  private void open(RoutingContext context) {
    try {
      RequestParameters.allowOnly(context.queryParams(), "path", "mechanism");
      String path = requireNonNullElse(context.queryParams().get("path"), "*");
      TailClient reader =
          new TailClient(
              context.response(),
              syntax.pattern(path, "path"),
              mechanism(context.queryParams().get("mechanism")));
      tail.join(reader, refusal -> ProblemMapper.send(context, refusal));
    } catch (RequestException problem) {
      ProblemMapper.send(context, problem);
    }
  }

  private static @Nullable Mechanism mechanism(@Nullable String label) {
    try {
      return label == null ? null : Mechanism.of(label);
    } catch (IllegalArgumentException e) {
      throw RequestException.invalid("mechanism", String.valueOf(e.getMessage()));
    }
  }
}
