package dev.switchboard.bus.outbox;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Stands in for Kafka. A record stays in flight until the test acknowledges or refuses it. */
final class FakePublisher {
  private final List<String> sent = new ArrayList<>();
  private final Map<String, CompletableFuture<KafkaPosition>> answers = new HashMap<>();

  /** Makes records from names such as "a1", whose first letter is the conversation. */
  static List<Outbox.PendingRecord> pending(String... names) {
    return IntStream.range(0, names.length)
        .mapToObj(i -> pending(i, names[i].substring(0, 1), null, names[i]))
        .toList();
  }

  static Outbox.PendingRecord pending(
      long position, String key, @Nullable String orderKey, String value) {
    return new Outbox.PendingRecord(
        position,
        new OutboxRecord(
            "topic",
            key,
            orderKey,
            UUID.randomUUID(),
            "type",
            "path",
            Instant.EPOCH,
            null,
            null,
            value));
  }

  CompletableFuture<KafkaPosition> send(OutboxRecord record) {
    sent.add(record.value());
    CompletableFuture<KafkaPosition> answer = new CompletableFuture<>();
    answers.put(record.value(), answer);
    return answer;
  }

  void acknowledge(String... names) {
    for (String name : names) {
      answers.get(name).complete(new KafkaPosition(0, 100 + sent.indexOf(name)));
    }
  }

  void refuse(String name, Throwable reason) {
    answers.get(name).completeExceptionally(reason);
  }

  List<String> sent() {
    return sent;
  }
}
