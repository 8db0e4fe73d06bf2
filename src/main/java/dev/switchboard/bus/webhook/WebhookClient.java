package dev.switchboard.bus.webhook;

import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.http.PublicAddresses;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes one attempt at a webhook. It resolves the name itself and connects to an address that it
 * has checked, so a second answer from DNS cannot lead elsewhere. It follows no redirect.
 */
final class WebhookClient implements AutoCloseable {
  private static final int IDLE_SECONDS = 4;

  private final Vertx vertx;
  private final HttpClient http;
  private final Duration timeout;
  private final boolean allowPrivate;
  // A look-up blocks, and a slow one must not make the others queue.
  private final ExecutorService resolvers =
      Executors.newCachedThreadPool(Threads.named("webhook-dns"));

  record Payload(String id, String body, @Nullable UUID replayId) {}

  WebhookClient(Vertx vertx, Duration timeout, boolean allowPrivate, int maxConnections) {
    this.vertx = vertx;
    this.timeout = timeout;
    this.allowPrivate = allowPrivate;
    // Servers commonly drop an idle connection after five seconds; reusing it then would fail.
    this.http =
        vertx.createHttpClient(
            new HttpClientOptions()
                .setMaxPoolSize(maxConnections)
                .setKeepAliveTimeout(IDLE_SECONDS)
                .setConnectTimeout((int) Math.max(1, timeout.toMillis() / 3)));
  }

  /** Completes within the timeout, and never exceptionally. */
  CompletableFuture<AttemptResult> post(Endpoint endpoint, SigningSecret secret, Payload payload) {
    Call call = new Call(endpoint, secret, payload);
    resolvers.execute(call::start);
    return call.outcome.completeOnTimeout(
        AttemptResult.failed("no answer within " + timeout.toMillis() + " ms"),
        timeout.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    resolvers.shutdownNow();
    http.close();
  }

  private final class Call {
    final CompletableFuture<AttemptResult> outcome = new CompletableFuture<>();
    private final Endpoint endpoint;
    private final SigningSecret secret;
    private final Payload payload;

    Call(Endpoint endpoint, SigningSecret secret, Payload payload) {
      this.endpoint = endpoint;
      this.secret = secret;
      this.payload = payload;
    }

    void start() {
      List<InetAddress> addresses;
      try {
        addresses = List.of(InetAddress.getAllByName(endpoint.host()));
      } catch (UnknownHostException e) {
        outcome.complete(AttemptResult.failed(endpoint.host() + " has no address"));
        return;
      }
      if (!allowPrivate && !addresses.stream().allMatch(PublicAddresses::contains)) {
        outcome.complete(AttemptResult.refused(endpoint.host() + " " + Endpoint.NOT_PUBLIC));
        return;
      }
      // On the event loop, so that an answer cannot arrive before its handlers are set.
      vertx.runOnContext(
          unused ->
              connect(addresses)
                  .compose(this::send)
                  .onFailure(e -> outcome.complete(AttemptResult.failed(describe(e)))));
    }

    private Future<HttpClientRequest> connect(List<InetAddress> addresses) {
      RequestOptions options =
          new RequestOptions()
              .setMethod(HttpMethod.POST)
              .setServer(
                  SocketAddress.inetSocketAddress(
                      endpoint.port(), addresses.get(0).getHostAddress()))
              .setSsl(endpoint.tls())
              .setHost(endpoint.host())
              .setPort(endpoint.port())
              .setURI(endpoint.target())
              .setFollowRedirects(false);
      return http.request(options)
          .recover(
              e ->
                  addresses.size() > 1 && !outcome.isDone()
                      ? connect(addresses.subList(1, addresses.size()))
                      : Future.failedFuture(e));
    }

    private Future<Void> send(HttpClientRequest request) {
      if (outcome.isDone()) {
        request.reset();
        return Future.succeededFuture();
      }
      secret.headers(payload.id(), Instant.now(), payload.body()).forEach(request::putHeader);
      if (payload.replayId() != null) {
        request.putHeader("ce-replayid", payload.replayId().toString());
      }
      request.putHeader("content-type", "application/json").putHeader("user-agent", "Switchboard");
      // Also ends an answer whose body never does.
      long deadline = vertx.setTimer(timeout.toMillis(), unused -> request.connection().close());
      return request
          .send(payload.body())
          .compose(this::read)
          .onComplete(unused -> vertx.cancelTimer(deadline));
    }

    /** The body is dropped unread: it could be of any size, and could show an inside service. */
    private Future<Void> read(HttpClientResponse response) {
      Duration wait = RetrySchedule.retryAfter(response.getHeader("retry-after"), Instant.now());
      outcome.complete(AttemptResult.answered(response.statusCode(), wait));
      return response.end();
    }
  }

  private static String describe(Throwable failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    return Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
  }
}
