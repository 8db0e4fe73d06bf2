package dev.switchboard.bus.outbox;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * Decides whether the producer may batch a topic's records. When Kafka finds a batch too large, the
 * producer splits it, but only down to {@code batch.size}. On a topic with a lower limit it resends
 * the same batch until it times out, although each of its records might fit.
 */
final class BatchingPolicy {
  static final Duration RECHECK_AFTER = Duration.ofSeconds(2);

  /** How long the lack of a permission, and a guess that replaces it, are remembered. */
  static final Duration GUESS_LIFETIME = Duration.ofMinutes(10);

  private static final Duration MAX_WAIT_FOR_LIMIT = Duration.ofMillis(200);

  /** What the broker says of a topic's {@code max.message.bytes}. */
  enum Limit {
    FITS_A_BATCH,
    BELOW_A_BATCH,
    NOT_PERMITTED,
    UNKNOWN
  }

  private record Check(long startedAt, CompletableFuture<Limit> limit) {}

  private final Function<String, CompletableFuture<Limit>> readLimit;
  private final LongSupplier nanoClock;
  private final Map<String, Check> checks = new ConcurrentHashMap<>();
  private final Map<String, Limit> limits = new ConcurrentHashMap<>();
  private final Map<String, Long> splitAt = new ConcurrentHashMap<>();
  private double splitsSeen;

  /** The futures of {@code readLimit} must not fail. */
  BatchingPolicy(Function<String, CompletableFuture<Limit>> readLimit, LongSupplier nanoClock) {
    this.readLimit = readLimit;
    this.nanoClock = nanoClock;
  }

  /** Waits briefly for the broker if the topic's limit is due to be read again. */
  boolean mayBatch(String topic) {
    long now = nanoClock.getAsLong();
    Check last = checks.get(topic);
    Duration lifetime = limits.get(topic) == Limit.NOT_PERMITTED ? GUESS_LIFETIME : RECHECK_AFTER;
    if (last == null || (last.limit().isDone() && now - last.startedAt() > lifetime.toNanos())) {
      CompletableFuture<Limit> limit =
          readLimit.apply(topic).whenComplete((read, never) -> limits.put(topic, read));
      checks.put(topic, new Check(now, limit));
      limit
          .copy()
          .completeOnTimeout(Limit.UNKNOWN, MAX_WAIT_FOR_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
          .join();
    }
    Long split = splitAt.get(topic);
    return switch (limits.getOrDefault(topic, Limit.UNKNOWN)) {
      case FITS_A_BATCH -> true;
      case BELOW_A_BATCH -> false;
      case NOT_PERMITTED, UNKNOWN -> split == null || now - split > GUESS_LIFETIME.toNanos();
    };
  }

  /**
   * Guesses that the topic's limit is low if the producer has split a batch since the last failure.
   *
   * @param splits is how many batches the producer has ever split
   */
  synchronized void sendFailed(String topic, double splits) {
    if (splits > splitsSeen) {
      splitsSeen = splits;
      splitAt.put(topic, nanoClock.getAsLong());
    }
  }
}
