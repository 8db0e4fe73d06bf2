package dev.switchboard.bus.tail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.Mechanism;
import dev.switchboard.bus.Topics;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Follows the event topics while anyone listens, so that a reader sees what every node accepted and
 * costs the intake nothing. All of it runs on one thread.
 */
@Singleton
final class Tail {
  private static final int MAX_READERS = 32;
  private static final Duration POLL = Duration.ofMillis(100);

  /** Keeps proxies from closing a quiet stream, and finds readers that have gone. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(15);

  private static final Map<String, ?> SETTINGS =
      Map.of(
          ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG,
          5_000,
          ConsumerConfig.FETCH_MAX_BYTES_CONFIG,
          1 << 20,
          ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
          100);

  private final GrouplessConsumers kafka;
  private final Map<String, Mechanism> topics = new HashMap<>();
  private final Workers worker = new Workers("tail", 1);
  private final List<TailClient> readers = new ArrayList<>();
  private @Nullable KafkaConsumer<String, String> consumer;

  Tail(GrouplessConsumers kafka, SwitchboardConfig config) {
    this.kafka = kafka;
    for (Mechanism mechanism : Mechanism.values()) {
      topics.put(new Topics(config.topicPrefix()).of(mechanism), mechanism);
    }
    worker.every(HEARTBEAT, () -> readers.forEach(reader -> reader.send(Buffer.buffer(":\n\n"))));
    // A graceful shutdown waits for open requests before any observer hears of it.
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> worker.execute(() -> endAll("the node is stopping"))));
  }

  /** The answer begins only once nothing that is accepted after it can be missed. */
  void join(TailClient reader, Consumer<RequestException> refuse) {
    worker.execute(
        () -> {
          if (readers.size() >= MAX_READERS) {
            refuse.accept(
                RequestException.unavailable(
                    "This node has its limit of " + MAX_READERS + " live tails."));
            return;
          }
          try {
            if (consumer == null) {
              consumer = open();
              worker.execute(this::follow);
            }
            readers.add(reader);
            reader.begin();
          } catch (KafkaException e) {
            refuse.accept(
                RequestException.unavailable("The live tail reads Kafka, which is away."));
          }
        });
  }

  private KafkaConsumer<String, String> open() {
    KafkaConsumer<String, String> opened = kafka.open(SETTINGS);
    try {
      List<TopicPartition> partitions = new ArrayList<>();
      for (String topic : topics.keySet()) {
        if (!partitions.addAll(
            opened.partitionsFor(topic).stream()
                .map(info -> new TopicPartition(topic, info.partition()))
                .toList())) {
          throw new KafkaException(topic + " does not exist yet");
        }
      }
      opened.assign(partitions);
      opened.endOffsets(partitions).forEach(opened::seek);
      return opened;
    } catch (KafkaException e) {
      opened.close();
      throw e;
    }
  }

  private void follow() {
    KafkaConsumer<String, String> open = requireNonNull(consumer);
    try {
      open.poll(POLL).forEach(this::forward);
    } catch (RuntimeException e) {
      endAll("Kafka could not be read");
    }
    readers.removeIf(TailClient::isGone);
    if (readers.isEmpty()) {
      consumer = null;
      open.close();
    } else {
      worker.execute(this::follow);
    }
  }

  private void forward(ConsumerRecord<String, String> record) {
    Header subject = record.headers().lastHeader("ce_subject");
    if (subject == null || record.value() == null) {
      return;
    }
    String path = new String(subject.value(), UTF_8);
    Buffer frame = null;
    for (TailClient reader : readers) {
      if (reader.wants(requireNonNull(topics.get(record.topic())), path)) {
        if (frame == null) {
          // A provider's JSON may hold line breaks between its tokens.
          frame =
              Buffer.buffer(
                  "data: " + record.value().replace('\n', ' ').replace('\r', ' ') + "\n\n");
        }
        reader.send(frame);
      }
    }
  }

  private void endAll(String reason) {
    readers.forEach(reader -> reader.end(reason));
    readers.clear();
  }
}
