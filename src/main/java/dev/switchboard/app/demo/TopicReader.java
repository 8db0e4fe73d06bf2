package dev.switchboard.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.app.startup.Ports;
import dev.switchboard.app.startup.StartupFailure;
import dev.switchboard.bus.Topics;
import dev.switchboard.platform.json.Json;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads Switchboard's topics as any consumer would, without joining a group. */
public final class TopicReader implements AutoCloseable {
  private static final Duration TOPIC_TIMEOUT = Duration.ofSeconds(30);
  private static final Logger KAFKA_LOG = Logger.getLogger("org.apache.kafka");

  private final KafkaConsumer<String, String> consumer;
  private final List<TopicPartition> partitions = new ArrayList<>();

  /** Starts reading at the topics' current end. */
  TopicReader(EarlyConfig settings) {
    Properties kafka = settings.under("kafka.");
    kafka.putIfAbsent(
        ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
        Ports.LOOPBACK + ":" + settings.port("switchboard.embedded-kafka-port"));
    kafka.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    kafka.put(ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, "15000");
    consumer = new KafkaConsumer<>(kafka, new StringDeserializer(), new StringDeserializer());
    try {
      for (String topic : new Topics(settings.get("switchboard.topic-prefix")).standard()) {
        awaitTopic(topic)
            .forEach(partition -> partitions.add(new TopicPartition(topic, partition.partition())));
      }
      consumer.assign(partitions);
      consumer.endOffsets(partitions).forEach(consumer::seek);
    } catch (KafkaException e) {
      consumer.close();
      throw new StartupFailure(
          "Switchboard's topics cannot be read at "
              + kafka.get(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG)
              + " ("
              + e.getMessage()
              + "); start Switchboard first, or set KAFKA_BOOTSTRAP_SERVERS.",
          e);
    }
  }

  /** Prints every record from the beginning, as topic, key and value separated by tabs. */
  public static void printForever(EarlyConfig settings, PrintStream out) {
    KAFKA_LOG.setLevel(Level.OFF);
    try (TopicReader reader = new TopicReader(settings)) {
      reader.consumer.seekToBeginning(reader.partitions);
      while (!out.checkError()) {
        for (ConsumerRecord<String, String> record : reader.consumer.poll(Duration.ofSeconds(1))) {
          // The key is written as JSON text, because a peer may hold control characters.
          out.writeBytes(
              (record.topic() + "\t" + Json.write(record.key()) + "\t" + record.value() + "\n")
                  .getBytes(UTF_8));
        }
      }
    }
  }

  /** Returns the next wanted records. There are fewer than the count if the timeout passes. */
  List<ConsumerRecord<String, String>> take(
      int count, Duration timeout, Predicate<ConsumerRecord<String, String>> wanted) {
    List<ConsumerRecord<String, String>> taken = new ArrayList<>();
    long deadline = System.nanoTime() + timeout.toNanos();
    while (taken.size() < count && System.nanoTime() - deadline < 0) {
      for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(100))) {
        if (wanted.test(record)) {
          taken.add(record);
        }
      }
    }
    return taken;
  }

  private List<PartitionInfo> awaitTopic(String topic) {
    long deadline = System.nanoTime() + TOPIC_TIMEOUT.toNanos();
    while (System.nanoTime() - deadline < 0) {
      List<PartitionInfo> found = consumer.partitionsFor(topic);
      if (!found.isEmpty()) {
        return found;
      }
      LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
    }
    throw new KafkaException(topic + " does not exist");
  }

  @Override
  public void close() {
    consumer.close();
  }
}
