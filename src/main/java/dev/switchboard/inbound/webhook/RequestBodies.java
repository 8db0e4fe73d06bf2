package dev.switchboard.inbound.webhook;

import dev.switchboard.channel.SizeLimit;
import dev.switchboard.inbound.intake.LargeInputs;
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
 * Collects request bodies within one budget for the node, so that overload cannot fill the heap.
 */
@Singleton
public final class RequestBodies {
  /** What a request costs beside its body. */
  private static final int OVERHEAD = 2048;

  /** A small body is read at once, and its items then hold up to this many times its bytes. */
  private static final int READ_FACTOR = 7;

  private static final long PATIENCE_MILLIS = 30_000;
  private static final byte[] NOTHING = {};

  private final LargeInputs large;
  private final long budget;
  private final AtomicLong held = new AtomicLong();

  RequestBodies(LargeInputs large, SwitchboardConfig config) {
    this.large = large;
    this.budget = config.intake().maxBytes().asLongValue();
  }

  /**
   * Bytes count against the budget from their arrival until the handler's future completes. A large
   * body waits for its turn, and its handler must then be quick to return.
   */
  public <T> CompletableFuture<T> with(
      RoutingContext context, SizeLimit limit, Function<byte[], CompletableFuture<T>> handler) {
    Collector collector = new Collector(context, limit);
    collector.start();
    return collector
        .body
        .thenCompose(body -> inTurn(body, handler))
        .whenComplete((result, failure) -> held.addAndGet(-collector.charged));
  }

  private <T> CompletableFuture<T> inTurn(
      byte[] body, Function<byte[], CompletableFuture<T>> handler) {
    return large
        .turnFor(body.length)
        .thenCompose(
            turn ->
                CompletableFuture.completedFuture(body)
                    .thenCompose(handler)
                    .whenComplete((result, failure) -> turn.end()));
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
        refuse(RequestException.tooLarge(limit.bytes(), limit.setting()));
      } else if (request.isEnded()) {
        finish();
      } else if (charge(OVERHEAD)) {
        expected = declared == null ? limit.bytes() : Long.parseLong(declared);
        timer =
            context
                .vertx()
                .setTimer(
                    PATIENCE_MILLIS,
                    id ->
                        refuse(
                            new RequestException(
                                RequestException.Kind.TIMED_OUT,
                                "The body did not arrive within 30 seconds.")));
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
        refuse(RequestException.tooLarge(limit.bytes(), limit.setting()));
      } else if (needed <= received.length || grow(needed)) {
        chunk.getBytes(0, chunk.length(), received, size);
        size += chunk.length();
      }
    }

    /** With what has arrived, not with what was declared, so that a header reserves nothing. */
    private boolean grow(long needed) {
      int capacity = Math.toIntExact(Math.max(needed, Math.min(2 * needed, expected)));
      if (!charge(capacity - received.length)) {
        return false;
      }
      received = Arrays.copyOf(received, capacity);
      return true;
    }

    /** Large bodies leave a quarter of the budget to small ones. */
    private boolean charge(int bytes) {
      charged += bytes;
      long ceiling = size > LargeInputs.SMALL_BYTES ? budget - budget / 4 : budget;
      if (held.addAndGet(bytes) > ceiling) {
        refuse(
            RequestException.unavailable(
                "The intake is full (SWITCHBOARD_INTAKE_MAX_BYTES). Send the request again."));
      }
      return !body.isDone();
    }

    private void finish() {
      if (!body.isDone() && (size > LargeInputs.SMALL_BYTES || charge(size * READ_FACTOR))) {
        byte[] whole = size == received.length ? received : Arrays.copyOf(received, size);
        stop();
        body.complete(whole);
      }
    }

    private void refuse(RequestException problem) {
      stop();
      body.completeExceptionally(problem);
    }

    /** The request may outlive its charge, so it must not keep the bytes. */
    private void stop() {
      context.vertx().cancelTimer(timer);
      received = NOTHING;
    }
  }
}
