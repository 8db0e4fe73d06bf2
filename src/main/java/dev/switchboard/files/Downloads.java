package dev.switchboard.files;

import static java.util.Objects.requireNonNull;

import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.concurrent.Workers;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Serves files. A slow reader holds one chunk, and neither a thread nor a connection. */
@Singleton
final class Downloads {
  private final FileStore store;
  private final FileLinks links;
  private final Workers readers = new Workers("file-reader", 2);

  Downloads(FileStore store, FileLinks links) {
    this.store = store;
    this.links = links;
  }

  void install(@Observes Router router) {
    router
        .get("/api/v1/files/:fileuuid")
        .method(HttpMethod.HEAD)
        .handler(context -> serve(context, Downloads::byApi));
    router
        .get(FileLinks.PATH + ":fileuuid/:expires/:signature")
        .method(HttpMethod.HEAD)
        .handler(context -> serve(context, this::linked));
  }

  private static UUID byApi(RoutingContext context) {
    RequestParameters.allowOnly(context.queryParams());
    return named(context);
  }

  private static UUID named(RoutingContext context) {
    return RequestParameters.uuid(context.pathParam("fileuuid")).orElseThrow(FileStore::unknown);
  }

  private UUID linked(RoutingContext context) {
    UUID id = named(context);
    links.check(id, context.pathParam("expires"), context.pathParam("signature"));
    return id;
  }

  private void serve(RoutingContext context, Function<RoutingContext, UUID> asked) {
    Future.succeededFuture(context)
        .map(asked)
        .compose(id -> read(context, () -> store.require(id)))
        .onFailure(failure -> ProblemMapper.send(context, failure))
        .onSuccess(
            file -> {
              DownloadHeaders.put(context.response(), file);
              boolean head = context.request().method().equals(HttpMethod.HEAD);
              send(context, file.fileuuid(), 0, head ? 0 : requireNonNull(file.size()));
            });
  }

  /** A failure midway breaks the connection, so that half a file never passes for a whole one. */
  private void send(RoutingContext context, UUID id, int position, long left) {
    HttpServerResponse response = context.response();
    if (left <= 0) {
      response.end();
      return;
    }
    read(context, () -> store.chunk(id, position))
        .compose(chunk -> response.write(Buffer.buffer(chunk)).map(chunk.length))
        .onSuccess(sent -> send(context, id, position + 1, left - sent))
        .onFailure(failure -> response.reset());
  }

  private <T> Future<T> read(RoutingContext context, Supplier<T> query) {
    return Future.fromCompletionStage(
        CompletableFuture.supplyAsync(query, readers), context.vertx().getOrCreateContext());
  }
}
