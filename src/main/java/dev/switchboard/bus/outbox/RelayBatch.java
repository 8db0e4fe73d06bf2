package dev.switchboard.bus.outbox;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends one batch of a topic's records. Conversations are sent concurrently, but a record leaves
 * only after Kafka has acknowledged the one before it in its conversation. So neither a failure nor
 * a second relay can make a record appear before its predecessor.
 */
final class RelayBatch {
  /** After this time a conversation sends no further record, so that the next batch can start. */
  static final Duration TIME_SLICE = Duration.ofMillis(100);

  static final int THROTTLE_AT_CHARACTERS = 512 << 10;

  private final Function<OutboxRecord, CompletableFuture<KafkaPosition>> publisher;
  private final LongSupplier nanoClock;
  private final long timeSliceEnd;
  private final CountDownLatch runningKeys;
  private final Set<String> keysToThrottle = new HashSet<>();
  private final Set<String> unfinishedKeys = ConcurrentHashMap.newKeySet();
  private final Queue<Acknowledged> acknowledged = new ConcurrentLinkedQueue<>();
  private final Queue<Refused> refused = new ConcurrentLinkedQueue<>();
  private volatile @Nullable Throwable failure;

  record Refused(long outboxPosition, OutboxRecord record, String reason) {}

  record Acknowledged(long outboxPosition, OutboxRecord record, KafkaPosition kafkaPosition) {}

  /**
   * The result of a batch. Each key is an {@link OutboxRecord#orderedBy}, usually a conversation.
   *
   * @param keysToThrottle have so many or so large records that they could fill the next batch
   * @param failedKeys could not go on, and are left out of the next batches for a while
   * @param failure is null unless a send to Kafka failed
   */
  record BatchResult(
      List<Acknowledged> acknowledged,
      List<Refused> refused,
      Set<String> keysToThrottle,
      Set<String> failedKeys,
      @Nullable Throwable failure) {
    /** Adds the keys of refused records that are still in the outbox. */
    BatchResult withStuck(List<Refused> stuck) {
      Set<String> keys = new HashSet<>(failedKeys);
      stuck.forEach(each -> keys.add(each.record().orderedBy()));
      return new BatchResult(acknowledged, refused, keysToThrottle, keys, failure);
    }
  }

  /** Starts to send, and does not block. */
  RelayBatch(
      List<Outbox.PendingRecord> records,
      Function<OutboxRecord, CompletableFuture<KafkaPosition>> publisher,
      LongSupplier nanoClock) {
    Map<String, Queue<Outbox.PendingRecord>> queues = new LinkedHashMap<>();
    for (Outbox.PendingRecord pending : records) {
      queues.computeIfAbsent(pending.record().orderedBy(), key -> new ArrayDeque<>(2)).add(pending);
    }
    this.publisher = publisher;
    this.nanoClock = nanoClock;
    this.timeSliceEnd = nanoClock.getAsLong() + TIME_SLICE.toNanos();
    this.runningKeys = new CountDownLatch(queues.size());
    queues.forEach(this::start);
  }

  /** Waits until every conversation has finished. One that takes too long counts as failed. */
  BatchResult await(Duration timeout) {
    try {
      runningKeys.await(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Set<String> failedKeys = Set.copyOf(unfinishedKeys);
    if (failure == null && !failedKeys.isEmpty()) {
      failure =
          new TimeoutException(
              "Kafka did not acknowledge within " + timeout.toSeconds() + " seconds");
    }
    return new BatchResult(
        List.copyOf(acknowledged), List.copyOf(refused), keysToThrottle, failedKeys, failure);
  }

  private void start(String key, Queue<Outbox.PendingRecord> queue) {
    long characters = queue.stream().mapToLong(pending -> pending.record().value().length()).sum();
    if (queue.size() >= Outbox.THROTTLED_RECORDS || characters >= THROTTLE_AT_CHARACTERS) {
      keysToThrottle.add(key);
    }
    unfinishedKeys.add(key);
    sendNext(key, queue);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback handles both outcomes.
  private void sendNext(String key, Queue<Outbox.PendingRecord> queue) {
    Outbox.PendingRecord next = queue.remove();
    publisher
        .apply(next.record())
        .whenComplete(
            (kafkaPosition, error) -> {
              if (error instanceof RecordRefused) {
                // The later records wait for the next batch, when this one has left the outbox.
                String reason = String.valueOf(error.getMessage());
                refused.add(new Refused(next.position(), next.record(), reason));
                unfinishedKeys.remove(key);
                runningKeys.countDown();
                return;
              }
              if (error != null) {
                failure = error;
                runningKeys.countDown();
                return;
              }
              acknowledged.add(new Acknowledged(next.position(), next.record(), kafkaPosition));
              if (queue.isEmpty() || nanoClock.getAsLong() - timeSliceEnd > 0) {
                unfinishedKeys.remove(key);
                runningKeys.countDown();
              } else {
                sendNext(key, queue);
              }
            });
  }
}
