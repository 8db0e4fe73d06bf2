package dev.switchboard.inbound.webhook;

import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.channel.webhook.Webhooks.SizeLimit;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * Reads request bodies within one memory budget for the node, so that overload cannot fill the
 * heap. Quarkus limits only the size of each request.
 */
@Singleton
final class RequestBodies {
  /** Each request is charged this much in addition to its body. */
  private static final int OVERHEAD_BYTES = 2048;

  /** A small body is parsed at once, and its items take up to this many times its size. */
  private static final int PARSING_FACTOR = 7;

  private static final long TIMEOUT_MILLIS = 30_000;
  private static final byte[] NOTHING = {};

  private final long budget;
  private final AtomicLong usedBytes = new AtomicLong();

  RequestBodies(SwitchboardConfig config) {

    this.budget = config.intake().maxBytes().asLongValue();
  }

  /** The body counts against the budget from its arrival until the handler's future completes. */
  <T> CompletableFuture<T> read(
      RoutingContext context, SizeLimit limit, Function<byte[], CompletableFuture<T>> handler) {
    Collector collector = new Collector(context, limit);
    collector.start();
    // Quarkus may cancel a resource's future when its client hangs up, and a cancelled stage skips
    // its action. The caller gets a copy, so that the bytes are always released.
    return collector
        .body
        .thenCompose(handler)
        .whenComplete((result, failure) -> usedBytes.addAndGet(-collector.charged))
        .copy();
  }

  private final class Collector {
    private final RoutingContext context;
    private final SizeLimit limit;
    private final CompletableFuture<byte[]> body = new CompletableFuture<>();
    private byte[] received = NOTHING;
    private int size;
    private long expected;
    private long charged;
    private long timer = -1;

    Collector(RoutingContext context, SizeLimit limit) {
      this.context = context;
      this.limit = limit;
    }

    void start() {
      HttpServerRequest request = context.request();
      String declared = request.getHeader("Content-Length");
      if (declared != null
          && (declared.length() > 18 || Long.parseLong(declared) > limit.bytes())) {
        refuse(limit.exceeded());
      } else if (request.isEnded()) {
        finish();
      } else if (charge(OVERHEAD_BYTES)) {
        expected = declared == null ? limit.bytes() : Long.parseLong(declared);
        timer = context.vertx().setTimer(TIMEOUT_MILLIS, id -> timeOut());
        request
            .handler(this::add)
            .endHandler(end -> finish())
            .exceptionHandler(failure -> refuse(RequestException.invalid("The body broke off.")))
            .resume();
      }
    }

    private void add(Buffer chunk) {
      if (body.isDone()) {
        return;
      }
      long needed = size + (long) chunk.length();
      if (needed > limit.bytes()) {
        refuse(limit.exceeded());
      } else if (needed <= received.length || grow(needed)) {
        chunk.getBytes(0, chunk.length(), received, size);
        size += chunk.length();
      }
    }

    /** Grows only as bytes arrive, so that Content-Length alone reserves nothing. */
    private boolean grow(long needed) {
      int capacity = Math.toIntExact(Math.max(needed, Math.min(2 * needed, expected)));
      if (!charge(capacity - received.length)) {
        return false;
      }
      received = Arrays.copyOf(received, capacity);
      return true;
    }

    /** Returns false if refused. Large bodies may use only three quarters of the budget. */
    private boolean charge(int bytes) {
      charged += bytes;
      long ceiling = size > Webhooks.EVENT_LOOP_BYTES ? budget - budget / 4 : budget;
      if (usedBytes.addAndGet(bytes) > ceiling) {
        refuse(
            RequestException.unavailable(
                "The intake is full (SWITCHBOARD_INTAKE_MAX_BYTES). Send the request again."));
      }
      return !body.isDone();
    }

    private void finish() {
      if (!body.isDone() && (size > Webhooks.EVENT_LOOP_BYTES || charge(size * PARSING_FACTOR))) {
        byte[] whole = size == received.length ? received : Arrays.copyOf(received, size);
        stop();
        body.complete(whole);
      }
    }

    private void timeOut() {
      refuse(
          new RequestException(
              RequestException.Kind.TIMED_OUT, "The body did not arrive within 30 seconds."));
    }

    private void refuse(RequestException refusal) {
      stop();
      body.completeExceptionally(refusal);
    }

    /** The request may outlive its charge, so it must not keep the bytes. */
    private void stop() {
      context.vertx().cancelTimer(timer);
      received = NOTHING;
    }
  }
}
