package dev.switchboard.provider.email;

import dev.switchboard.channel.webhook.Webhooks.SizeLimit;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.SpoolFile;
import dev.switchboard.provider.email.settings.EmailConfig;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Writes large request bodies to temporary files, within one budget for the node. A request is
 * paused while a block is written, so a slow disk causes backpressure.
 */
@Singleton
final class SpooledBodies {
  private static final Logger LOG = Logger.getLogger(SpooledBodies.class);
  private static final int BLOCK_BYTES = 128 << 10;

  /** Each request is charged this much for its buffers, which also limits their number. */
  private static final int OVERHEAD_BYTES = 8 << 20;

  private static final long STALL_TIMEOUT_MILLIS = 30_000;

  private final long budget;
  private final AtomicLong usedBytes = new AtomicLong();

  /** There is one thread, so that a request's blocks are written, and its file closed, in order. */
  private final Workers disk = new Workers("mail-spool", 1);

  SpooledBodies(EmailConfig config) {
    this.budget = config.maxSpooledBytes().asLongValue();
  }

  /**
   * Starts to read the body only if the precondition succeeds. The bytes stay readable until the
   * handler's future completes. Call it on the event loop.
   */
  <T> CompletableFuture<T> readAfter(
      CompletableFuture<Void> precondition,
      RoutingContext context,
      SizeLimit limit,
      Function<Bytes, CompletableFuture<T>> handler) {
    Collector collector = new Collector(context, limit);
    return precondition
        .thenRunAsync(collector::start, collector::onEventLoop)
        .thenCompose(started -> collector.body)
        .thenCompose(handler)
        .whenComplete((result, failure) -> disk.execute(collector::release));
  }

  /** Collects one body. The disk thread owns the file, and the event loop owns the counters. */
  private final class Collector {
    private final RoutingContext context;
    private final Context eventLoop;
    private final SizeLimit limit;
    private final CompletableFuture<Bytes> body = new CompletableFuture<>();
    private long charged;
    private Buffer block = Buffer.buffer();
    private long size;
    private long timer = -1;
    private @Nullable SpoolFile file;

    Collector(RoutingContext context, SizeLimit limit) {
      this.context = context;
      this.eventLoop = context.vertx().getOrCreateContext();
      this.limit = limit;
    }

    void onEventLoop(Runnable task) {
      eventLoop.runOnContext(unused -> task.run());
    }

    void start() {
      if (context.response().closed()) {
        brokeOff();
      } else if (context.request().isEnded()) {
        finish();
      } else if (charge(OVERHEAD_BYTES)) {
        restartTimeout();
        context
            .request()
            .handler(this::add)
            .endHandler(end -> finish())
            .exceptionHandler(failure -> brokeOff())
            .resume();
      }
    }

    private void add(Buffer chunk) {
      size += chunk.length();
      if (size > limit.bytes()) {
        refuse(limit.exceeded());
      } else if (!body.isDone()
          && charge(chunk.length())
          && block.appendBuffer(chunk).length() >= BLOCK_BYTES) {
        context.request().pause();
        restartTimeout();
        write(false);
      }
    }

    private void finish() {
      context.vertx().cancelTimer(timer);
      if (size < BLOCK_BYTES) {
        body.complete(Bytes.of(block.getBytes()));
      } else {
        write(true);
      }
    }

    private void write(boolean last) {
      byte[] bytes = block.getBytes();
      block = Buffer.buffer();
      disk.execute(
          () -> {
            try {
              if (!body.isDone()) {
                file = file == null ? new SpoolFile() : file;
                file.append(bytes, bytes.length);
                if (last) {
                  body.complete(file.from(0));
                } else {
                  onEventLoop(context.request()::resume);
                }
              }
            } catch (IOException e) {
              LOG.error("A mail could not be written to the temporary folder", e);
              refuse(
                  RequestException.unavailable(
                      "The temporary folder cannot be written. Send the request again."));
            }
          });
    }

    private void restartTimeout() {
      context.vertx().cancelTimer(timer);
      timer = context.vertx().setTimer(STALL_TIMEOUT_MILLIS, id -> stalled());
    }

    private boolean charge(int bytes) {
      charged += bytes;
      if (usedBytes.addAndGet(bytes) > budget) {
        refuse(
            RequestException.unavailable(
                "The intake is full (SWITCHBOARD_INTAKE_MAX_SPOOLED_BYTES). Send the request"
                    + " again."));
      }
      return !body.isDone();
    }

    private void stalled() {
      refuse(
          new RequestException(
              RequestException.Kind.TIMED_OUT, "The body stalled for 30 seconds."));
    }

    private void brokeOff() {
      refuse(RequestException.invalid("The body broke off."));
    }

    private void refuse(RequestException refusal) {
      body.completeExceptionally(refusal);
    }

    void release() {
      onEventLoop(
          () -> {
            context.vertx().cancelTimer(timer);
            usedBytes.addAndGet(-charged);
          });
      try {
        if (file != null) {
          file.close();
        }
      } catch (IOException e) {
        LOG.warn("A temporary file did not close", e);
      }
    }
  }
}
