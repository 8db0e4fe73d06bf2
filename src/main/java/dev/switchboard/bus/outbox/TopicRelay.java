package dev.switchboard.bus.outbox;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** Decides when one topic's next round runs. One runs at a time. */
final class TopicRelay {
  private static final Duration RETRY = Duration.ofSeconds(1);

  private static final int RECORDS_A_PACE = 30;
  private static final int LONGEST_PACES = 6;
  private static final int BACKLOG = 1_000;

  private final String topic;
  private final Workers workers;
  private final Duration pace;
  private final TopicAdmin admin;
  private final Sender round;
  private final OutageLog outage;
  private final AtomicInteger wakes = new AtomicInteger();

  /** Conversations whose record Kafka refused. They sit out, so as not to fill every round. */
  private final Set<String> resting = new HashSet<>();

  private Set<String> crowding = Set.of();
  private long restEnds;
  private boolean topicConfirmed;

  @FunctionalInterface
  interface Sender {
    Optional<RelayBatch.Result> send(Set<String> skippedKeys, Set<String> crowdingKeys);
  }

  TopicRelay(String topic, Workers workers, Duration pace, TopicAdmin admin, Sender round) {
    this.topic = topic;
    this.workers = workers;
    this.pace = pace;
    this.admin = admin;
    this.round = round;
    this.outage = new OutageLog("Publishing to " + topic);
  }

  void wake() {
    if (wakes.getAndIncrement() == 0) {
      workers.execute(this::run);
    }
  }

  boolean isIdle() {
    return wakes.get() == 0;
  }

  private void run() {
    try {
      if (topicConfirmed) {
        sendRound();
      } else {
        confirmTopic();
      }
    } catch (RuntimeException | Error e) {
      retryLater(e);
    }
  }

  /** The producer is shared, and waits for an absent topic with every other record behind it. */
  private void confirmTopic() {
    admin
        .ensure(topic)
        .whenComplete(
            (confirmed, failure) -> {
              topicConfirmed = failure == null;
              if (failure == null) {
                workers.execute(this::run);
              } else {
                retryLater(failure);
              }
            });
  }

  private void sendRound() {
    long began = System.nanoTime();
    int answered = wakes.get();
    if (began - restEnds > 0) {
      resting.clear();
    }
    Set<String> rationed = new HashSet<>(crowding);
    rationed.removeAll(resting);
    // Forgotten first: should the search past their records fail, a plain head follows.
    crowding = Set.of();
    Optional<RelayBatch.Result> result = round.send(resting, rationed);
    result.ifPresent(this::takeNote);
    if (result.isPresent() || !wakes.compareAndSet(answered, 0)) {
      wakes.set(1);
      Duration interval = result.map(this::intervalAfter).orElse(Duration.ZERO);
      workers.after(interval.minusNanos(System.nanoTime() - began), this::run);
    }
  }

  /**
   * A round costs the broker much the same however few records it has, so the busier the topic, the
   * longer they gather. A backlog does not wait, and neither does a record on an idle topic.
   */
  private Duration intervalAfter(RelayBatch.Result result) {
    int records = result.acknowledged().size();
    return records >= BACKLOG
        ? Duration.ZERO
        : pace.multipliedBy(Math.min(records + RECORDS_A_PACE, LONGEST_PACES * RECORDS_A_PACE))
            .dividedBy(RECORDS_A_PACE);
  }

  private void takeNote(RelayBatch.Result result) {
    crowding = result.crowdingKeys();
    if (!result.failedOrderKeys().isEmpty()) {
      outage.began(result.failure());
      resting.addAll(result.failedOrderKeys());
      restEnds =
          resting.size() == result.failedOrderKeys().size()
              ? System.nanoTime() + RETRY.toNanos() * 3
              : restEnds;
      topicConfirmed = false;
    } else if (resting.isEmpty()) {
      outage.ended();
    }
  }

  private void retryLater(Throwable failure) {
    outage.began(failure);
    workers.after(RETRY, this::run);
  }
}
