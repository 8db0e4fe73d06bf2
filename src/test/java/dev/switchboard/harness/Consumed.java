package dev.switchboard.harness;

import dev.switchboard.harness.description.DescriptionCheck;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Everything on a broker's topics, read from their beginning by a real consumer. */
public final class Consumed implements AutoCloseable {
  private static final java.util.logging.Logger KAFKA_LOG =
      java.util.logging.Logger.getLogger("org.apache.kafka");

  private final KafkaConsumer<String, String> consumer;
  private final Supplier<Postgres> postgres;
  private final List<Published> records = new ArrayList<>();

  public Consumed(Node node) {
    this(node.kafka(), node::postgres);
  }

  public Consumed(String kafka, Supplier<Postgres> postgres) {
    this.consumer = consumer(kafka);
    this.postgres = postgres;
  }

  /** Frees what has been read so far. */
  public synchronized void forget() {
    records.clear();
  }

  public static KafkaConsumer<String, String> consumer(String kafka) {
    KAFKA_LOG.setLevel(java.util.logging.Level.SEVERE);
    return new KafkaConsumer<>(
        Map.of(
            "bootstrap.servers",
            kafka,
            "auto.offset.reset",
            "earliest",
            "fetch.max.wait.ms",
            "20",
            "max.poll.records",
            "5000"),
        new StringDeserializer(),
        new StringDeserializer());
  }

  public static List<TopicPartition> partitions(KafkaConsumer<?, ?> consumer) {
    return consumer.listTopics().values().stream()
        .flatMap(List::stream)
        .filter(info -> !info.topic().startsWith("__"))
        .map(info -> new TopicPartition(info.topic(), info.partition()))
        .toList();
  }

  /**
   * All that has been published, once the outbox is empty and the topics are read to their end. So
   * what is not in the list was not published.
   */
  public List<Published> settled(Predicate<Published> wanted) {
    try (Connection connection = postgres.get().connect();
        PreparedStatement waiting = connection.prepareStatement("select from outbox limit 1")) {
      Wait.until("an empty outbox", () -> !waiting.executeQuery().next());
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    return soFar(wanted);
  }

  /** What is on the topics now, whatever may still be waiting. */
  public synchronized List<Published> soFar(Predicate<Published> wanted) {
    List<TopicPartition> partitions = partitions(consumer);
    if (!consumer.assignment().containsAll(partitions)) {
      consumer.assign(partitions);
    }
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    BooleanSupplier atEnd =
        () ->
            ends.entrySet().stream()
                .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
    Wait.until(
        "the end of the topics",
        () -> {
          if (!atEnd.getAsBoolean()) {
            consumer.poll(Duration.ofMillis(100)).forEach(record -> add(Published.of(record)));
          }
          return atEnd.getAsBoolean();
        });
    return records.stream().filter(wanted).toList();
  }

  private void add(Published record) {
    DescriptionCheck.checkRecord(record.topic(), record.key(), record.headers(), record.value());
    records.add(record);
  }

  @Override
  public void close() {
    consumer.close();
  }
}
