package dev.switchboard.inbound.intake;

import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets large inputs in by turns. Between its reading and its commit a text takes up to forty times
 * its bytes: two a character, once for each place in its event and action, and again while those
 * are written. An input that waits takes only its bytes.
 */
@Singleton
public final class LargeInputs {
  /** An input up to this size needs no turn. */
  public static final int SMALL_BYTES = 32 << 10;

  /** A larger input goes alone. */
  private static final int BYTES_AT_ONCE = 4 << 20;

  private static final int PATIENCE_SECONDS = 10;

  private final Queue<Waiter> waiting = new ArrayDeque<>();
  private int free = BYTES_AT_ONCE;

  /** Ends once, when the input is committed or refused. */
  @FunctionalInterface
  public interface Turn {
    void end();
  }

  private record Waiter(int bytes, CompletableFuture<Turn> turn) {}

  /** Fails with a 503 if no turn comes. It may complete on an intake thread. */
  public CompletableFuture<Turn> turnFor(int inputBytes) {
    if (inputBytes <= SMALL_BYTES) {
      return CompletableFuture.completedFuture(() -> {});
    }
    Waiter waiter = new Waiter(Math.min(inputBytes, BYTES_AT_ONCE), new CompletableFuture<>());
    synchronized (this) {
      waiting.add(waiter);
    }
    admit(0);
    return waiter
        .turn()
        .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
        .exceptionally(
            timeout -> {
              admit(0);
              throw RequestException.unavailable(
                  "Other large requests keep the intake busy. Send the request again.");
            });
  }

  private void admit(int returned) {
    Waiter next = takeNext(returned);
    while (next != null) {
      int bytes = next.bytes();
      next = takeNext(next.turn().complete(() -> admit(bytes)) ? 0 : bytes);
    }
  }

  private synchronized @Nullable Waiter takeNext(int returned) {
    free += returned;
    waiting.removeIf(waiter -> waiter.turn().isDone());
    Waiter first = waiting.peek();
    if (first == null || first.bytes() > free) {
      return null;
    }
    free -= first.bytes();
    return waiting.remove();
  }
}
