package dev.switchboard.bus.tail;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.platform.json.Json;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Writes server-sent events to one client, and cuts it off if it reads too slowly. */
final class TailClient {
  private static final long MAX_UNSENT_BYTES = 8 << 20;

  private final HttpServerResponse response;
  private final PathPattern pattern;
  private final @Nullable Mechanism mechanism;
  private final AtomicLong unsentBytes = new AtomicLong();

  TailClient(HttpServerResponse response, PathPattern pattern, @Nullable Mechanism mechanism) {
    this.response = response;
    this.pattern = pattern;
    this.mechanism = mechanism;
  }

  void begin() {
    response
        .setChunked(true)
        .putHeader("Content-Type", "text/event-stream; charset=utf-8")
        .putHeader("Cache-Control", "no-store")
        .putHeader("X-Accel-Buffering", "no");
    send(Buffer.buffer(": listening\n\n"));
  }

  boolean wants(Mechanism eventMechanism, String path) {
    return (mechanism == null || mechanism == eventMechanism) && pattern.matches(path);
  }

  /** A client that was cut off still counts towards the limit while its bytes are in memory. */
  boolean isGone() {
    return response.closed() || (response.ended() && unsentBytes.get() == 0);
  }

  void send(Buffer frame) {
    if (unsentBytes.get() > MAX_UNSENT_BYTES) {
      end("the reader fell more than " + MAX_UNSENT_BYTES + " bytes behind");
    } else if (isOpen()) {
      unsentBytes.addAndGet(frame.length());
      response.write(frame).onComplete(sent -> unsentBytes.addAndGet(-frame.length()));
    }
  }

  void end(String reason) {
    if (isOpen()) {
      response.end("event: closed\ndata: " + Json.write(Map.of("reason", reason)) + "\n\n");
    }
  }

  private boolean isOpen() {
    return !response.closed() && !response.ended();
  }
}
