package dev.switchboard.bus.tail;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.event.Mechanism;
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
 * Serves the live tail. It is a Vert.x route because Quarkus REST would change the stream's public
 * format: it sends another content type, and omits the space after {@code data:}. Vert.x also
 * reports when each write completes, which {@link TailClient} needs to detect a slow client.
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
      TailClient client =
          new TailClient(
              context.response(),
              syntax.pattern(path, "path"),
              mechanism(context.queryParams().get("mechanism")));
      tail.subscribe(client, refusal -> ProblemMapper.send(context, refusal));
    } catch (RequestException refusal) {
      ProblemMapper.send(context, refusal);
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
