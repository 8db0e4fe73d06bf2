package dev.switchboard.bus.webhook;

import static java.util.Objects.requireNonNull;

import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.platform.http.SendResult.RequestProgress;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Posts signed events to subscribers. Each attempt in flight takes one thread. */
final class WebhookClient implements AutoCloseable {
  private static final int MAX_DISCARDED_BYTES = 16 << 10;
  private static final Duration MAX_DISCARD_TIME = Duration.ofMillis(100);

  private final OutgoingHttp http;
  private final Duration timeout;
  private final ExecutorService threads;

  record Payload(String id, String body, @Nullable UUID replayId) {}

  WebhookClient(Duration timeout, boolean allowPrivate, int maxCalls) {
    this.timeout = timeout;
    this.http = OutgoingHttp.forUserUrls(timeout.dividedBy(3).plusMillis(1), allowPrivate);
    // A DNS look-up cannot be cancelled and may outlast its attempt, so there are spare threads.
    this.threads =
        new ThreadPoolExecutor(
            0,
            2 * maxCalls,
            10,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            Threads.named("webhook"));
  }

  /** The result completes within the timeout, and never exceptionally. */
  CompletableFuture<AttemptResult> post(Endpoint endpoint, SigningSecret secret, Payload payload) {
    return CompletableFuture.supplyAsync(() -> attempt(endpoint, secret, payload), threads)
        .exceptionally(e -> AttemptResult.failed(String.valueOf(e.getMessage())))
        .completeOnTimeout(noAnswer(), timeout.toMillis(), TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    threads.shutdownNow();
    http.close();
  }

  private AttemptResult attempt(Endpoint endpoint, SigningSecret secret, Payload payload) {
    HttpCall call =
        HttpCall.post(endpoint.uri()).json(payload.body()).readTimeout(timeout).deadline(timeout);
    secret.headers(payload.id(), Instant.now(), payload.body()).forEach(call::header);
    if (payload.replayId() != null) {
      call.header("ce-replayid", payload.replayId().toString());
    }
    try (HttpAnswer answer = http.open(call)) {
      discardBody(call, answer);
      Duration retryAfter = RetrySchedule.retryAfter(answer.header("Retry-After"), Instant.now());
      return AttemptResult.answered(answer.status(), retryAfter);
    } catch (HttpFailure e) {
      return switch (e.fault()) {
        case NOT_PUBLIC -> AttemptResult.refused(endpoint.host() + " " + Endpoint.NOT_PUBLIC);
        case UNKNOWN_HOST -> AttemptResult.failed(endpoint.host() + " has no address");
        case TIMED_OUT ->
            call.reach() == RequestProgress.NO_CONNECTION
                ? AttemptResult.failed(e.reason())
                : noAnswer();
        case TLS -> AttemptResult.failed(String.valueOf(requireNonNull(e.getCause()).getMessage()));
        case REFUSED, BROKEN -> AttemptResult.failed(e.reason());
      };
    }
  }

  /**
   * Reads a short body so that its connection can be reused. The body is never stored, because it
   * could reveal an internal service.
   */
  private static void discardBody(HttpCall call, HttpAnswer answer) {
    try {
      call.deadline(MAX_DISCARD_TIME);
      answer.bytes(MAX_DISCARDED_BYTES);
    } catch (HttpFailure tooLongOrSlow) {
      // The status still counts, and only the connection is lost.
    }
  }

  private AttemptResult noAnswer() {
    return AttemptResult.failed("no answer within " + timeout.toMillis() + " ms");
  }
}
