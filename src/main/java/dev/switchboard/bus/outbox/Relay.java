package dev.switchboard.bus.outbox;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.quarkus.runtime.ShutdownEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;

/** Adds records to the outbox and sends them to Kafka, with a {@link TopicRelay} per topic. */
@Singleton
public final class Relay {
  /**
   * The poll finds records that another node committed and did not send. It has its own thread,
   * because {@code @Scheduled} cannot run more often than once a second.
   */
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

  /** A batch must end before PostgreSQL ends its idle transaction, which it does after 10 s. */
  static final Duration BATCH_TIMEOUT = Duration.ofSeconds(7);

  /** Reads scan past deleted rows until a vacuum, and autovacuum runs at most once a minute. */
  private static final int VACUUM_AFTER_ROWS = 40_000;

  private static final int AFTER_OTHER_OBSERVERS = 10_000;

  private final Database database;
  private final Outbox outbox;
  private final PublishReceipts receipts;
  private final KafkaPublisher publisher;
  private final TopicAdmin admin;
  private final DeadLetters deadLetters;
  private final BatchingPolicy batching;
  private final Timer publishTimer;
  private final Duration minInterval;
  private final Workers senders = new Workers("relay", 4);
  private final Workers poller = new Workers("relay-poll", 1);
  private final Map<String, TopicRelay> relays = new ConcurrentHashMap<>();
  private final AtomicInteger deletedRows = new AtomicInteger();
  private final OutageLog outage = new OutageLog("Reading the outbox");

  Relay(
      Database database,
      Outbox outbox,
      PublishReceipts receipts,
      KafkaPublisher publisher,
      TopicAdmin admin,
      DeadLetters deadLetters,
      MeterRegistry metrics,
      SwitchboardConfig config) {
    this.database = database;
    this.outbox = outbox;
    this.receipts = receipts;
    this.publisher = publisher;
    this.admin = admin;
    this.deadLetters = deadLetters;
    this.batching =
        new BatchingPolicy(topic -> admin.limit(topic, publisher.batchBytes()), System::nanoTime);
    this.minInterval = config.relay().pace();
    this.publishTimer =
        Timer.builder("switchboard.publish")
            .description("From the transaction that accepts a record to Kafka's acknowledgement")
            .serviceLevelObjectives(
                Stream.of(10, 25, 50, 100, 250, 500, 1_000, 2_500, 10_000, 60_000, 600_000)
                    .map(Duration::ofMillis)
                    .toArray(Duration[]::new))
            .register(metrics);
  }

  /** Creates these topics ahead of their first record, and sends whatever is waiting. */
  public void start(List<String> topics) {
    topics.forEach(this::wake);
    poller.every(POLL_INTERVAL, () -> outage.run(this::poll));
  }

  /** Stores the records in the caller's transaction, and sends them once it has committed. */
  public void enqueue(Sql sql, List<OutboxRecord> records) {
    outbox.append(sql, records);
    Set<String> topics = records.stream().map(OutboxRecord::topic).collect(Collectors.toSet());
    sql.afterCommit(() -> topics.forEach(this::wake));
  }

  /** Creates the topic if it is missing and sends its records, in the background. */
  public void wake(String topic) {
    relays
        .computeIfAbsent(topic, name -> new TopicRelay(name, minInterval, new OutboxToKafka()))
        .wake();
  }

  /**
   * Sends a record that is not in the outbox, and stores its receipt in the caller's transaction.
   * Returns the reason if Kafka does not acknowledge it.
   */
  public Optional<String> sendNow(Sql sql, OutboxRecord record) {
    KafkaPosition position;
    try {
      position =
          admin
              .ensure(record.topic())
              .thenCompose(exists -> publisher.sendAlone(record))
              .toCompletableFuture()
              .orTimeout(BATCH_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
              .join();
    } catch (CompletionException | KafkaException e) {
      Throwable cause = requireNonNullElse(e.getCause(), e);
      return Optional.of(
          cause instanceof RecordRefused
              ? String.valueOf(cause.getMessage())
              : "Kafka did not acknowledge the record: " + cause);
    }
    if (record.replayId() == null) {
      receipts.store(
          sql, record.topic(), List.of(new PublishReceipts.Receipt(record.id(), position)));
    }
    return Optional.empty();
  }

  /** The relay stops last, so that it also sends what other workers commit while they stop. */
  void stop(@Observes @Priority(AFTER_OTHER_OBSERVERS) ShutdownEvent event) {
    poller.stop(Duration.ofSeconds(1));
    Workers.awaitIdle(
        Duration.ofSeconds(3), () -> relays.values().stream().allMatch(TopicRelay::isIdle));
    senders.stop(Duration.ofSeconds(3));
    admin.close();
  }

  private void poll() {
    database.hotPathTransaction((sql, now) -> outbox.topics(sql)).forEach(this::wake);
    if (deletedRows.get() >= VACUUM_AFTER_ROWS) {
      deletedRows.set(0);
      database.executeOutsideTransaction("vacuum (skip_locked, index_cleanup on) outbox");
    }
  }

  /** {@code sentAt} must be on the database's clock, because the records' own times are. */
  private void recordAcknowledged(
      Sql sql, String topic, List<RelayBatch.Acknowledged> sent, Instant sentAt) {
    List<PublishReceipts.Receipt> entries = new ArrayList<>(sent.size());
    for (RelayBatch.Acknowledged each : sent) {
      // A replayed record has the id and time of its original, so it gets no timing or receipt.
      if (each.record().replayId() == null) {
        publishTimer.record(Duration.between(each.record().time(), sentAt));
        entries.add(new PublishReceipts.Receipt(each.record().id(), each.kafkaPosition()));
      }
    }
    outbox.delete(sql, topic, Column.bigint(sent, RelayBatch.Acknowledged::outboxPosition));
    receipts.store(sql, topic, entries);
    deletedRows.addAndGet(sent.size());
  }

  /** Returns the records that could not become dead letters yet. */
  private List<RelayBatch.Refused> recordRefused(
      Sql sql, Instant now, String topic, List<RelayBatch.Refused> refused) {
    List<RelayBatch.Refused> stuck = new ArrayList<>();
    List<Long> taken = new ArrayList<>();
    for (RelayBatch.Refused each : refused) {
      if (deadLetters.add(sql, now, each.record(), each.reason())) {
        taken.add(each.outboxPosition());
      } else {
        stuck.add(each);
      }
    }
    if (!taken.isEmpty()) {
      outbox.delete(sql, topic, Column.bigint(taken, position -> position));
    }
    return stuck;
  }

  /** Runs each batch in one transaction: it reads, sends, and deletes what Kafka acknowledged. */
  private final class OutboxToKafka implements TopicRelay.Environment {
    @Override
    public long nanoTime() {
      return System.nanoTime();
    }

    @Override
    public void schedule(Duration delay, Runnable task) {
      senders.after(delay, task);
    }

    @Override
    public CompletionStage<Void> ensureTopic(String topic) {
      return admin.ensure(topic);
    }

    @Override
    public Optional<RelayBatch.BatchResult> sendBatch(
        String topic, Set<String> skipped, Set<String> throttled) {
      return database.hotPathTransaction(
          (sql, now) -> {
            long start = nanoTime();
            List<Outbox.PendingRecord> batch =
                outbox.tryLock(sql, topic)
                    ? outbox.readBatch(sql, topic, skipped, throttled)
                    : List.of();
            if (batch.isEmpty()) {
              return Optional.empty();
            }
            publisher.requireMetadata(topic);
            boolean mayBatch = batch.size() == 1 || batching.mayBatch(topic);
            var result =
                new RelayBatch(
                        batch, mayBatch ? publisher::send : publisher::sendAlone, this::nanoTime)
                    .await(BATCH_TIMEOUT);
            if (result.failure() != null) {
              batching.sendFailed(topic, publisher.batchSplits());
            }
            recordAcknowledged(
                sql, topic, result.acknowledged(), now.plusNanos(nanoTime() - start));
            return Optional.of(result.withStuck(recordRefused(sql, now, topic, result.refused())));
          });
    }
  }
}
