package dev.switchboard.bus.outbox;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import io.quarkus.runtime.ShutdownEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Moves the outbox to Kafka. Each topic has its own lane, so one that fails holds up no other. */
@Singleton
public final class Relay {
  /** How soon records are noticed that another node committed and did not send. */
  private static final Duration POLL = Duration.ofMillis(250);

  /** Autovacuum comes once a minute at best; by then every read would wade through dead rows. */
  private static final int VACUUM_AFTER = 40_000;

  private static final int LAST = 10_000;

  private final Database database;
  private final Outbox outbox;
  private final PublishReceipts receipts;
  private final KafkaPublisher outlet;
  private final TopicAdmin admin;
  private final PublishTimes times;
  private final Duration pace;
  private final Workers senders = new Workers("relay", 4);
  private final Workers housekeeper = new Workers("relay-poll", 1);
  private final Map<String, TopicRelay> lanes = new ConcurrentHashMap<>();
  private final AtomicInteger deadRows = new AtomicInteger();
  private final OutageLog outage = new OutageLog("Reading the outbox");

  Relay(
      Database database,
      Outbox outbox,
      PublishReceipts receipts,
      KafkaPublisher outlet,
      TopicAdmin admin,
      PublishTimes times,
      SwitchboardConfig config) {
    this.database = database;
    this.outbox = outbox;
    this.receipts = receipts;
    this.outlet = outlet;
    this.admin = admin;
    this.times = times;
    this.pace = config.relay().pace();
  }

  /** Creates these topics ahead of their first record, and takes up whatever is waiting. */
  public void start(List<String> topics) {
    topics.forEach(this::wake);
    housekeeper.every(POLL, this::poll);
  }

  public void wake(String topic) {
    lanes
        .computeIfAbsent(
            topic,
            name ->
                new TopicRelay(
                    name,
                    senders,
                    pace,
                    admin,
                    (skipped, crowding) -> round(name, skipped, crowding)))
        .wake();
  }

  /** Last of the workers, so that what the others commit while they stop is sent too. */
  void stop(@Observes @Priority(LAST) ShutdownEvent event) {
    housekeeper.stop(Duration.ofSeconds(1));
    Workers.awaitIdle(
        Duration.ofSeconds(3), () -> lanes.values().stream().allMatch(TopicRelay::isIdle));
    senders.stop(Duration.ofSeconds(3));
    admin.close();
  }

  /** Empty if another node has the topic, or nothing is waiting. */
  private Optional<RelayBatch.Result> round(
      String topic, Set<String> skippedKeys, Set<String> crowdingKeys) {
    return database.transaction(
        (sql, now) -> {
          long began = System.nanoTime();
          List<Outbox.Waiting> head =
              outbox.claim(sql, topic)
                  ? outbox.head(sql, topic, skippedKeys, crowdingKeys)
                  : List.of();
          if (head.isEmpty()) {
            return Optional.empty();
          }
          RelayBatch.Result result = RelayBatch.send(outlet, head);
          times.add(head, result.acknowledged(), now.plusNanos(System.nanoTime() - began));
          outbox.delete(sql, topic, result.acknowledged());
          receipts.keep(sql, topic, result.receipts());
          deadRows.addAndGet(result.acknowledged().size());
          return Optional.of(result);
        });
  }

  private void poll() {
    try {
      database.transaction((sql, now) -> outbox.topics(sql)).forEach(this::wake);
      if (deadRows.get() >= VACUUM_AFTER) {
        deadRows.set(0);
        database.execute("vacuum (skip_locked, index_cleanup on) outbox");
      }
      outage.ended();
    } catch (DatabaseFailure e) {
      outage.began(e);
    }
  }
}
