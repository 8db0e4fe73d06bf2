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

/**
 * Serves the bytes of files. These are Vert.x routes because a JAX-RS stream would hold a worker
 * thread for each slow client. Here a slow client holds only one chunk of memory.
 */
@Singleton
final class DownloadRoutes {
  private final FileStore store;
  private final FileLinks links;
  private final Workers readers = new Workers("file-reader", 2);

  DownloadRoutes(FileStore store, FileLinks links) {
    this.store = store;
    this.links = links;
  }

  void install(@Observes Router router) {
    router
        .get("/api/v1/files/:fileuuid")
        .method(HttpMethod.HEAD)
        .handler(context -> serve(context, DownloadRoutes::idFromApi));
    router
        .get(FileLinks.PATH + ":fileuuid/:expires/:signature")
        .method(HttpMethod.HEAD)
        .handler(context -> serve(context, this::idFromLink));
  }

  private static UUID idFromApi(RoutingContext context) {
    RequestParameters.allowOnly(context.queryParams());
    return FileStore.parseId(context.pathParam("fileuuid"));
  }

  private UUID idFromLink(RoutingContext context) {
    UUID id = FileStore.parseId(context.pathParam("fileuuid"));
    links.check(id, context.pathParam("expires"), context.pathParam("signature"));
    return id;
  }

  private void serve(RoutingContext context, Function<RoutingContext, UUID> requestedId) {
    Future.succeededFuture(context)
        .map(requestedId)
        .compose(id -> read(context, () -> store.require(id)))
        .onFailure(failure -> ProblemMapper.send(context, failure))
        .onSuccess(
            file -> {
              DownloadHeaders.put(context.response(), file);
              boolean head = context.request().method().equals(HttpMethod.HEAD);
              send(context, file.fileuuid(), 0, head ? 0 : requireNonNull(file.size()));
            });
  }

  /** A failure resets the connection, so that a client cannot mistake half a file for the whole. */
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
