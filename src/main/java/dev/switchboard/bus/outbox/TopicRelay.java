package dev.switchboard.bus.outbox;

import dev.switchboard.platform.concurrent.OutageLog;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Decides when one topic's next batch runs, and which conversations it skips or throttles. Only one
 * of its tasks is ever scheduled or running, so its plain fields need no lock.
 */
final class TopicRelay {
  static final Duration RETRY_DELAY = Duration.ofSeconds(1);
  static final Duration KEY_BACK_OFF = Duration.ofSeconds(3);

  private static final int RECORDS_PER_EXTRA_PACE = 30;
  private static final int MAX_PACES = 6;
  private static final int BACKLOG_RECORDS = 1_000;

  /** Everything that the logic needs from outside, so that a test can stand in for it. */
  interface Environment {
    long nanoTime();

    void schedule(Duration delay, Runnable task);

    CompletionStage<Void> ensureTopic(String topic);

    /** Returns nothing if no record is waiting, or another node is relaying the topic. */
    Optional<RelayBatch.BatchResult> sendBatch(
        String topic, Set<String> skipped, Set<String> throttled);
  }

  private final String topic;

  /** The shortest time from one batch to the next. It grows to at most MAX_PACES times that. */
  private final Duration pace;

  private final Environment environment;
  private final OutageLog outage;
  private final AtomicInteger wakeUps = new AtomicInteger();

  /** Batches skip the conversations that failed, so that their records cannot fill every batch. */
  private final Set<String> backedOffKeys = new HashSet<>();

  private long backOffEnd;
  private Set<String> heavyKeys = Set.of();
  private boolean topicExists;

  TopicRelay(String topic, Duration pace, Environment environment) {
    this.topic = topic;
    this.pace = pace;
    this.environment = environment;
    this.outage = new OutageLog("Publishing to " + topic);
  }

  /** Makes sure that a batch starts after this call. Any thread may call it. */
  void wake() {
    if (wakeUps.getAndIncrement() == 0) {
      environment.schedule(Duration.ZERO, this::run);
    }
  }

  boolean isIdle() {
    return wakeUps.get() == 0;
  }

  private void run() {
    try {
      if (topicExists) {
        sendBatch();
      } else {
        // A send to a missing topic would block the producer, which all topics share.
        environment.ensureTopic(topic).whenComplete((unused, failure) -> topicChecked(failure));
      }
    } catch (RuntimeException | Error e) {
      retryLater(e);
    }
  }

  private void topicChecked(@Nullable Throwable failure) {
    topicExists = failure == null;
    if (failure == null) {
      environment.schedule(Duration.ZERO, this::run);
    } else {
      retryLater(failure);
    }
  }

  private void sendBatch() {
    long start = environment.nanoTime();
    int wakeUpsAtStart = wakeUps.get();
    if (start - backOffEnd > 0) {
      backedOffKeys.clear();
    }
    Set<String> throttled = new HashSet<>(heavyKeys);
    throttled.removeAll(backedOffKeys);
    // Throttling takes a slower query. If that fails, the next batch goes without it.
    heavyKeys = Set.of();
    Optional<RelayBatch.BatchResult> result =
        environment.sendBatch(topic, backedOffKeys, throttled);
    result.ifPresent(this::remember);
    if (result.isPresent() || !wakeUps.compareAndSet(wakeUpsAtStart, 0)) {
      wakeUps.set(1);
      Duration interval = result.map(this::intervalAfter).orElse(Duration.ZERO);
      environment.schedule(interval.minusNanos(environment.nanoTime() - start), this::run);
    }
  }

  /**
   * A batch costs the broker about the same however few records it has, so a busier topic collects
   * records for longer. A topic with a backlog does not wait.
   */
  private Duration intervalAfter(RelayBatch.BatchResult result) {
    int records = result.acknowledged().size();
    if (records >= BACKLOG_RECORDS) {
      return Duration.ZERO;
    }
    Duration interval = pace.plus(pace.multipliedBy(records).dividedBy(RECORDS_PER_EXTRA_PACE));
    return Collections.min(List.of(interval, pace.multipliedBy(MAX_PACES)));
  }

  private void remember(RelayBatch.BatchResult result) {
    heavyKeys = result.heavyKeys();
    if (result.failure() != null) {
      outage.began(result.failure());
      if (backedOffKeys.isEmpty()) {
        backOffEnd = environment.nanoTime() + KEY_BACK_OFF.toNanos();
      }
      backedOffKeys.addAll(result.failedKeys());
      topicExists = false;
    } else if (backedOffKeys.isEmpty()) {
      outage.ended();
    }
  }

  private void retryLater(Throwable failure) {
    outage.began(failure);
    environment.schedule(RETRY_DELAY, this::run);
  }
}
