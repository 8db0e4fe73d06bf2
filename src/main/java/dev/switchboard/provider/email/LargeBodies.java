package dev.switchboard.provider.email;

import dev.switchboard.channel.SizeLimit;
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

/** Collects request bodies on disk, within one budget for the node, at the pace of the disk. */
@Singleton
final class LargeBodies {
  private static final Logger LOG = Logger.getLogger(LargeBodies.class);
  private static final int BLOCK = 128 << 10;

  /** What a request is charged for its buffers, which also bounds how many there can be. */
  private static final int OVERHEAD = 8 << 20;

  private static final long PATIENCE_MILLIS = 30_000;

  private final long budget;
  private final AtomicLong held = new AtomicLong();

  /** One thread, so that a request's writes and its closing keep their order. */
  private final Workers disk = new Workers("mail-spool", 1);

  LargeBodies(EmailConfig config) {
    this.budget = config.maxSpooledBytes().asLongValue();
  }

  /** The bytes can be read until the handler's future completes. Call it on the event loop. */
  <T> CompletableFuture<T> with(
      RoutingContext context, SizeLimit limit, Function<Bytes, CompletableFuture<T>> handler) {
    Collector collector = new Collector(context, limit);
    collector.start();
    return collector
        .body
        .thenCompose(handler)
        .whenComplete((result, failure) -> disk.execute(collector::release));
  }

  private final class Collector {
    private final RoutingContext context;
    private final Context eventLoop;
    private final SizeLimit limit;
    private final CompletableFuture<Bytes> body = new CompletableFuture<>();
    private final AtomicLong charged = new AtomicLong();
    private Buffer block = Buffer.buffer();
    private long size;
    private long timer = -1;
    private @Nullable SpoolFile file;

    Collector(RoutingContext context, SizeLimit limit) {
      this.context = context;
      this.eventLoop = context.vertx().getOrCreateContext();
      this.limit = limit;
    }

    void start() {
      if (context.request().isEnded()) {
        finish();
      } else if (charge(OVERHEAD)) {
        expectMore();
        context
            .request()
            .handler(this::add)
            .endHandler(end -> finish())
            .exceptionHandler(failure -> refuse(RequestException.invalid("The body broke off.")))
            .resume();
      }
    }

    private void add(Buffer chunk) {
      size += chunk.length();
      if (size > limit.bytes()) {
        refuse(RequestException.tooLarge(limit.bytes(), limit.setting()));
      } else if (!body.isDone()
          && charge(chunk.length())
          && block.appendBuffer(chunk).length() >= BLOCK) {
        context.request().pause();
        expectMore();
        write(false);
      }
    }

    private void finish() {
      context.vertx().cancelTimer(timer);
      if (size < BLOCK) {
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
                  eventLoop.runOnContext(written -> context.request().resume());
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

    private void expectMore() {
      context.vertx().cancelTimer(timer);
      timer =
          context
              .vertx()
              .setTimer(
                  PATIENCE_MILLIS,
                  id ->
                      refuse(
                          new RequestException(
                              RequestException.Kind.TIMED_OUT,
                              "The body stalled for 30 seconds.")));
    }

    private boolean charge(int bytes) {
      charged.addAndGet(bytes);
      if (held.addAndGet(bytes) > budget) {
        refuse(
            RequestException.unavailable(
                "The intake is full (SWITCHBOARD_INTAKE_MAX_SPOOLED_BYTES). Send the request"
                    + " again."));
      }
      return !body.isDone();
    }

    private void refuse(RequestException problem) {
      body.completeExceptionally(problem);
    }

    void release() {
      eventLoop.runOnContext(
          nothing -> {
            context.vertx().cancelTimer(timer);
            held.addAndGet(-charged.getAndSet(0));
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
