package dev.switchboard.bus.tail;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.bus.outbox.KafkaPosition;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads one record back from Kafka, as a consumer gets it. */
@Singleton
public final class RecordReader {
  private static final Duration TIMEOUT = Duration.ofSeconds(4);

  private static final Map<String, ?> SETTINGS =
      Map.of("auto.offset.reset", "none", "max.poll.records", 1, "fetch.max.wait.ms", 10);

  private final GrouplessConsumers kafka;
  private final Semaphore consumerPermits = new Semaphore(4);

  public record ConsumedHeader(String name, String value) {}

  public record ConsumedRecord(String key, List<ConsumedHeader> headers, String value) {}

  RecordReader(GrouplessConsumers kafka) {
    this.kafka = kafka;
  }

  /** Blocks until Kafka answers. A {@link RequestException} says why there is no record. */
  public ConsumedRecord read(String topic, KafkaPosition position, UUID id) {
    if (!consumerPermits.tryAcquire()) {
      throw RequestException.unavailable("Other records are being read. Ask again.");
    }
    try (KafkaConsumer<String, String> consumer = kafka.open(SETTINGS)) {
      TopicPartition partition = new TopicPartition(topic, position.partition());
      consumer.assign(List.of(partition));
      consumer.seek(partition, position.offset());
      for (ConsumerRecord<String, String> record : consumer.poll(TIMEOUT)) {
        // If the topic was deleted and created again, another record may have this offset.
        var found = record.headers().lastHeader("ce_id");
        if (found == null || !id.toString().equals(new String(found.value(), UTF_8))) {
          throw gone();
        }
        return new ConsumedRecord(
            record.key(),
            Arrays.stream(record.headers().toArray())
                .map(header -> new ConsumedHeader(header.key(), new String(header.value(), UTF_8)))
                .toList(),
            record.value());
      }
      throw unavailable();
    } catch (InvalidOffsetException e) {
      throw gone();
    } catch (KafkaException e) {
      throw unavailable();
    } finally {
      consumerPermits.release();
    }
  }

  private static RequestException gone() {
    return new RequestException(RequestException.Kind.GONE, "Kafka no longer keeps this record.");
  }

  private static RequestException unavailable() {
    return RequestException.unavailable("Kafka did not answer.");
  }
}
