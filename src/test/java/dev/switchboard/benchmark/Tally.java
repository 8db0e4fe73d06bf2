package dev.switchboard.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Wait;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Counts messages on Kafka for every design. One counts when its event and its action are read. */
final class Tally implements AutoCloseable {
  /**
   * The stubrefs of triggered actions start with this, while those of routed actions start with a
   * date.
   */
  static final char TRIGGERED_STUB = 't';

  private static final Pattern DUE = Pattern.compile(Workload.DUE_MARK + "(-?\\d+)");

  private final AtomicLong events = new AtomicLong();
  private final AtomicLong actions = new AtomicLong();
  private final AtomicLong triggered = new AtomicLong();
  private final Recorder delays = new Recorder(3);
  private final Thread reader;
  private volatile boolean expectingTriggers;
  private volatile boolean timing;
  private volatile boolean closed;

  Tally(String kafka) {
    KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers",
                kafka,
                "auto.offset.reset",
                "earliest",
                "max.poll.records",
                "5000"),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer());
    Wait.until(
        "the topics",
        () ->
            Consumed.partitions(consumer).stream().map(TopicPartition::topic).distinct().count()
                >= 5);
    consumer.assign(Consumed.partitions(consumer));
    reader = new Thread(() -> read(consumer), "tally");
    reader.start();
  }

  long messages() {
    long routed = Math.min(events.get(), actions.get());
    return expectingTriggers ? Math.min(routed, triggered.get()) : routed;
  }

  /** Whether a message also needs a registration's action to count. Call it between runs. */
  void expectTriggers(boolean expected) {
    triggered.set(messages());
    expectingTriggers = expected;
  }

  void startTiming() {
    delays.reset();
    timing = true;
  }

  /** Microseconds from when a message was due at the webhook to when a record of it was read. */
  Histogram stopTiming() {
    timing = false;
    return delays.getIntervalHistogram();
  }

  private void read(KafkaConsumer<byte[], byte[]> consumer) {
    try (consumer) {
      while (!closed) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          counterOf(record).incrementAndGet();
          if (timing) {
            Matcher due = DUE.matcher(new String(record.value(), ISO_8859_1));
            if (due.find()) {
              delays.recordValue((System.nanoTime() - Long.parseLong(due.group(1))) / 1_000);
            }
          }
        }
      }
    }
  }

  private AtomicLong counterOf(ConsumerRecord<byte[], byte[]> record) {
    if (!record.topic().endsWith(".actions")) {
      return events;
    }
    return record.key()[0] == TRIGGERED_STUB ? triggered : actions;
  }

  @Override
  public void close() throws InterruptedException {
    closed = true;
    reader.join();
  }
}
