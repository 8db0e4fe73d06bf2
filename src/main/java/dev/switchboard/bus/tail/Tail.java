package dev.switchboard.bus.tail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.Topics;
import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.error.RequestException;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Consumes the event topics while any client is connected, and forwards each event to the clients
 * that want it. All its work runs on one thread, because a Kafka consumer is not thread-safe.
 */
@Singleton
final class Tail {
  private static final int MAX_CLIENTS = 32;
  private static final Duration POLL_TIMEOUT = Duration.ofMillis(100);

  /** A heartbeat keeps proxies from closing a quiet stream, and finds clients that have gone. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(15);

  private static final Map<String, ?> SETTINGS =
      Map.of("default.api.timeout.ms", 5_000, "fetch.max.bytes", 1 << 20, "max.poll.records", 100);

  private final GrouplessConsumers kafka;
  private final Map<String, Mechanism> topics = new HashMap<>();
  private final Workers worker = new Workers("tail", 1);
  private final List<TailClient> clients = new ArrayList<>();
  private @Nullable KafkaConsumer<String, String> consumer;

  Tail(GrouplessConsumers kafka, Topics names) {
    this.kafka = kafka;
    for (Mechanism mechanism : Mechanism.values()) {
      topics.put(names.of(mechanism), mechanism);
    }
    worker.every(HEARTBEAT, () -> clients.forEach(client -> client.send(Buffer.buffer(":\n\n"))));
    // Quarkus fires ShutdownEvent only after open requests end, so a JVM hook ends the streams.
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> worker.execute(() -> endAll("the node is stopping"))));
  }

  /** Starts the response only when the consumer is positioned, so no later event is missed. */
  void subscribe(TailClient client, Consumer<RequestException> refuse) {
    worker.execute(() -> admit(client).map(RequestException::unavailable).ifPresent(refuse));
  }

  /** Returns the reason if the client is refused. */
  private Optional<String> admit(TailClient client) {
    if (clients.size() >= MAX_CLIENTS) {
      return Optional.of("This node has its limit of " + MAX_CLIENTS + " live tails.");
    }
    if (consumer == null) {
      try {
        consumer = open();
      } catch (KafkaException e) {
        return Optional.of("The live tail reads Kafka, which is away.");
      }
      worker.execute(this::poll);
    }
    clients.add(client);
    client.begin();
    return Optional.empty();
  }

  private KafkaConsumer<String, String> open() {
    KafkaConsumer<String, String> opened = kafka.open(SETTINGS);
    try {
      List<TopicPartition> partitions = new ArrayList<>();
      for (String topic : topics.keySet()) {
        var found = opened.partitionsFor(topic);
        if (found.isEmpty()) {
          throw new KafkaException(topic + " does not exist yet");
        }
        found.forEach(info -> partitions.add(new TopicPartition(topic, info.partition())));
      }
      opened.assign(partitions);
      opened.endOffsets(partitions).forEach(opened::seek);
      return opened;
    } catch (KafkaException e) {
      opened.close();
      throw e;
    }
  }

  private void poll() {
    KafkaConsumer<String, String> open = requireNonNull(consumer);
    try {
      open.poll(POLL_TIMEOUT).forEach(this::forward);
    } catch (RuntimeException e) {
      endAll("Kafka could not be read");
    }
    clients.removeIf(TailClient::isGone);
    if (clients.isEmpty()) {
      consumer = null;
      open.close();
    } else {
      worker.execute(this::poll);
    }
  }

  private void forward(ConsumerRecord<String, String> record) {
    Header subject = record.headers().lastHeader("ce_subject");
    if (subject == null || record.value() == null) {
      return;
    }
    String path = new String(subject.value(), UTF_8);
    Buffer frame = null;
    for (TailClient client : clients) {
      if (client.wants(requireNonNull(topics.get(record.topic())), path)) {
        if (frame == null) {
          // A provider's JSON may hold line breaks between its tokens.
          String oneLine = record.value().replace('\n', ' ').replace('\r', ' ');
          frame = Buffer.buffer("data: " + oneLine + "\n\n");
        }
        client.send(frame);
      }
    }
  }

  private void endAll(String reason) {
    clients.forEach(client -> client.end(reason));
    clients.clear();
  }
}
