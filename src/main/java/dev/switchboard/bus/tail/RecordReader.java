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
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads one record back from Kafka, as a consumer gets it. */
@Singleton
public final class RecordReader {
  private static final Duration PATIENCE = Duration.ofSeconds(4);

  private static final Map<String, ?> SETTINGS =
      Map.of(
          ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
          "none",
          ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
          1,
          ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
          10);

  private final GrouplessConsumers kafka;
  private final Semaphore consumers = new Semaphore(4);

  public record Header(String name, String value) {}

  public record Stored(String key, List<Header> headers, String value) {}

  RecordReader(GrouplessConsumers kafka) {
    this.kafka = kafka;
  }

  /** Blocks. A {@link RequestException} says why the record cannot be had. */
  public Stored read(String topic, KafkaPosition place, UUID id) {
    if (!consumers.tryAcquire()) {
      throw RequestException.unavailable("Other records are being read. Ask again.");
    }
    try (KafkaConsumer<String, String> consumer = kafka.open(SETTINGS)) {
      TopicPartition partition = new TopicPartition(topic, place.partition());
      consumer.assign(List.of(partition));
      consumer.seek(partition, place.offset());
      for (ConsumerRecord<String, String> record : consumer.poll(PATIENCE)) {
        // A topic that was made anew has another record there.
        var found = record.headers().lastHeader("ce_id");
        if (found == null || !id.toString().equals(new String(found.value(), UTF_8))) {
          throw gone();
        }
        return new Stored(
            record.key(),
            Arrays.stream(record.headers().toArray())
                .map(header -> new Header(header.key(), new String(header.value(), UTF_8)))
                .toList(),
            record.value());
      }
      throw away();
    } catch (InvalidOffsetException e) {
      throw gone();
    } catch (KafkaException e) {
      throw away();
    } finally {
      consumers.release();
    }
  }

  private static RequestException gone() {
    return new RequestException(RequestException.Kind.GONE, "Kafka no longer keeps this record.");
  }

  private static RequestException away() {
    return RequestException.unavailable("Kafka did not answer.");
  }
}
