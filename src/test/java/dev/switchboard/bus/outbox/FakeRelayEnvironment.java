package dev.switchboard.bus.outbox;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.apache.kafka.common.errors.RecordTooLargeException;

/** Gives a {@link TopicRelay} a clock, a scheduler, an outbox and a Kafka, all on one thread. */
final class FakeRelayEnvironment implements TopicRelay.Environment {
  record BatchCall(long atMillis, Set<String> skipped, Set<String> throttled) {}

  private record Task(long dueNanos, Runnable action) {}

  final List<BatchCall> batches = new ArrayList<>();
  final List<String> published = new ArrayList<>();
  final Set<String> refusedKeys = new HashSet<>();

  /** Kafka refuses these keys' records, and they cannot become dead letters yet. */
  final Set<String> oversizedKeys = new HashSet<>();

  final List<Long> topicChecksAtMillis = new ArrayList<>();
  CompletableFuture<Void> topicCheck = CompletableFuture.completedFuture(null);

  /** Runs once, in the next batch, after that batch has read the outbox. */
  Runnable duringNextBatch = () -> {};

  private final List<Outbox.PendingRecord> outbox = new ArrayList<>();
  private final Queue<Task> tasks = new PriorityQueue<>(Comparator.comparingLong(Task::dueNanos));
  private long now;
  private long nextPosition;

  /** Adds records named such as "a1", whose first letter is the conversation. */
  void commit(String... names) {
    for (String name : names) {
      outbox.add(FakePublisher.pending(nextPosition++, name.substring(0, 1), null, name));
    }
  }

  /** Lets time pass inside a task. */
  void spend(Duration time) {
    now += time.toNanos();
  }

  /** Moves the clock, and runs each task when it is due. */
  void advance(Duration time) {
    long end = now + time.toNanos();
    while (!tasks.isEmpty() && tasks.element().dueNanos() <= end) {
      Task task = tasks.remove();
      now = Math.max(now, task.dueNanos());
      task.action().run();
    }
    now = Math.max(now, end);
  }

  int scheduledTasks() {
    return tasks.size();
  }

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    tasks.add(new Task(now + delay.toNanos(), task));
  }

  @Override
  public CompletionStage<Void> ensureTopic(String topic) {
    topicChecksAtMillis.add(now / 1_000_000);
    return topicCheck;
  }

  @Override
  public Optional<RelayBatch.BatchResult> sendBatch(
      String topic, Set<String> skipped, Set<String> throttled) {
    batches.add(new BatchCall(now / 1_000_000, Set.copyOf(skipped), Set.copyOf(throttled)));
    List<Outbox.PendingRecord> head =
        outbox.stream().filter(each -> !skipped.contains(each.record().orderedBy())).toList();
    Runnable once = duringNextBatch;
    duringNextBatch = () -> {};
    once.run();
    if (head.isEmpty()) {
      return Optional.empty();
    }
    RelayBatch.BatchResult result =
        new RelayBatch(head, this::publish, this::nanoTime).await(Duration.ZERO);
    result
        .acknowledged()
        .forEach(sent -> outbox.removeIf(each -> each.position() == sent.outboxPosition()));
    return Optional.of(result.withStuck(result.refused()));
  }

  private CompletableFuture<KafkaPosition> publish(OutboxRecord record) {
    if (refusedKeys.contains(record.key())) {
      return CompletableFuture.failedFuture(new IllegalStateException("refused"));
    }
    if (oversizedKeys.contains(record.key())) {
      return CompletableFuture.failedFuture(
          new RecordRefused(record, new RecordTooLargeException("big")));
    }
    published.add(record.value());
    return CompletableFuture.completedFuture(new KafkaPosition(0, published.size()));
  }
}
