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

  private static final int RECORDS_PER_EXTRA_INTERVAL = 30;
  private static final int MAX_INTERVAL_FACTOR = 6;
  private static final int BACKLOG_RECORDS = 1_000;

  /** The clock, threads, database and Kafka, which unit tests replace with fakes. */
  interface Environment {
    long nanoTime();

    void schedule(Duration delay, Runnable task);

    CompletionStage<Void> ensureTopic(String topic);

    /** Returns nothing if no record is waiting, or another node is relaying the topic. */
    Optional<RelayBatch.BatchResult> sendBatch(
        String topic, Set<String> skipped, Set<String> throttled);
  }

  private final String topic;

  private final Duration minInterval;

  private final Environment environment;
  private final OutageLog outage;

  /**
   * Counts the calls of {@link #wake}, and is 0 only while idle. The call that raises it from 0
   * schedules a task. That task resets it after finding no records, unless it has risen meanwhile.
   */
  private final AtomicInteger wakeUps = new AtomicInteger();

  /** Batches skip the conversations that failed, so that their records cannot fill every batch. */
  private final Set<String> keysToSkip = new HashSet<>();

  private long skipUntil;
  private Set<String> keysToThrottle = Set.of();
  private boolean topicExists;

  TopicRelay(String topic, Duration minInterval, Environment environment) {
    this.topic = topic;
    this.minInterval = minInterval;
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
      topicExists = false;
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
    if (start - skipUntil > 0) {
      keysToSkip.clear();
    }
    Set<String> throttled = new HashSet<>(keysToThrottle);
    throttled.removeAll(keysToSkip);
    // Throttling takes a slower query. If that fails, the next batch goes without it.
    keysToThrottle = Set.of();
    Optional<RelayBatch.BatchResult> result = environment.sendBatch(topic, keysToSkip, throttled);
    result.ifPresent(this::planNextBatch);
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
    Duration interval =
        minInterval.plus(minInterval.multipliedBy(records).dividedBy(RECORDS_PER_EXTRA_INTERVAL));
    return Collections.min(List.of(interval, minInterval.multipliedBy(MAX_INTERVAL_FACTOR)));
  }

  private void planNextBatch(RelayBatch.BatchResult result) {
    keysToThrottle = result.keysToThrottle();
    if (keysToSkip.isEmpty()) {
      skipUntil = environment.nanoTime() + KEY_BACK_OFF.toNanos();
    }
    keysToSkip.addAll(result.failedKeys());
    if (result.failure() != null) {
      outage.began(result.failure());
      // The topic may have been deleted, so the next run checks it before sending.
      topicExists = false;
    } else if (keysToSkip.isEmpty()) {
      outage.ended();
    }
  }

  private void retryLater(Throwable failure) {
    outage.began(failure);
    environment.schedule(RETRY_DELAY, this::run);
  }
}
