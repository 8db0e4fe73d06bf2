package dev.switchboard.bus.outbox;

import dev.switchboard.platform.concurrent.Workers;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A second producer, which puts each record in a batch of its own. Kafka accepts or refuses whole
 * batches, so only this producer's answer is certain to be about the record. It copies the
 * channel's settings, and is created on first use.
 */
final class UnbatchedProducer {
  private final Supplier<Map<String, ?>> channelSettings;

  /** A send can block while it waits for metadata. */
  private final Workers sender = new Workers("relay-unbatched", 1);

  private @Nullable Producer<String, String> producer;

  UnbatchedProducer(Supplier<Map<String, ?>> channelSettings) {
    this.channelSettings = channelSettings;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  void send(ProducerRecord<String, String> record, Callback callback) {
    // By then the relay has given the record up, and may have sent it again.
    long deadline = System.nanoTime() + Relay.BATCH_TIMEOUT.toNanos();
    sender.execute(
        () -> {
          if (System.nanoTime() - deadline > 0) {
            callback.onCompletion(
                null, new TimeoutException("The record waited too long to be sent."));
            return;
          }
          try {
            producer().send(record, callback);
          } catch (RuntimeException e) {
            callback.onCompletion(null, e);
          }
        });
  }

  synchronized void close() {
    if (producer != null) {
      producer.close(Duration.ZERO);
    }
  }

  private synchronized Producer<String, String> producer() {
    if (producer == null) {
      Map<String, Object> settings = new HashMap<>(channelSettings.get());
      settings.put(ProducerConfig.BATCH_SIZE_CONFIG, 0);
      settings.compute(ProducerConfig.CLIENT_ID_CONFIG, (name, id) -> id + "-unbatched");
      producer = new KafkaProducer<>(settings);
    }
    return producer;
  }
}
