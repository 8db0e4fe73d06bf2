package dev.switchboard.inbound.intake;

import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An asynchronous semaphore that limits how many bytes of large inputs are being processed at once.
 * Between parsing and commit, a text takes up to forty times its size, because it is held as UTF-16
 * in several places of its event and action. An input that waits takes only its own size.
 */
@Singleton
public final class LargeInputs {
  /** An input that is larger than this takes the whole capacity, and so runs alone. */
  private static final int CAPACITY_BYTES = 4 << 20;

  private static final int TIMEOUT_SECONDS = 10;

  private final Queue<Waiter> waiting = new ArrayDeque<>();
  private int freeBytes = CAPACITY_BYTES;

  /** Must be released exactly once, when the input has been committed or refused. */
  @FunctionalInterface
  public interface Permit {
    Permit NONE = () -> {};

    void release();
  }

  private record Waiter(int bytes, CompletableFuture<Permit> permit) {}

  /**
   * Starts the work once it has a permit, perhaps on an intake thread, and releases it afterwards.
   */
  public <T> CompletableFuture<T> withPermit(int inputBytes, Supplier<CompletableFuture<T>> work) {
    return acquire(inputBytes)
        .thenCompose(
            permit ->
                CompletableFuture.completedFuture(work)
                    .thenCompose(Supplier::get)
                    .whenComplete((result, failure) -> permit.release()));
  }

  /**
   * A small input gets its permit at once. A large one fails as unavailable if it waits too long.
   */
  public CompletableFuture<Permit> acquire(int inputBytes) {
    if (inputBytes <= Webhooks.EVENT_LOOP_BYTES) {
      return CompletableFuture.completedFuture(Permit.NONE);
    }
    Waiter waiter = new Waiter(Math.min(inputBytes, CAPACITY_BYTES), new CompletableFuture<>());
    synchronized (this) {
      waiting.add(waiter);
    }
    admitWaiters(0);
    return waiter
        .permit()
        .orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .exceptionally(
            timeout -> {
              admitWaiters(0);
              throw RequestException.unavailable(
                  "Other large requests keep the intake busy. Send the request again.");
            });
  }

  private void admitWaiters(int releasedBytes) {
    Waiter next = takeNext(releasedBytes);
    while (next != null) {
      int bytes = next.bytes();
      boolean admitted = next.permit().complete(() -> admitWaiters(bytes));
      next = takeNext(admitted ? 0 : bytes);
    }
  }

  private synchronized @Nullable Waiter takeNext(int releasedBytes) {
    freeBytes += releasedBytes;
    waiting.removeIf(waiter -> waiter.permit().isDone());
    Waiter first = waiting.peek();
    if (first == null || first.bytes() > freeBytes) {
      return null;
    }
    freeBytes -= first.bytes();
    return waiting.remove();
  }
}
