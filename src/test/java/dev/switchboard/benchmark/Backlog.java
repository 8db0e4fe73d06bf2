package dev.switchboard.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Wait;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Records pile up while Kafka is away, and then drain. {@code -Drecords} varies how many. */
class Backlog {
  private static final int RECORDS = Integer.getInteger("records", 500_000);

  @Test
  void itDrainsInOrderAndFasterThanTheIntakeFillsIt() throws Exception {
    Rig rig = new Rig();
    Workload workload = Workload.whatsApp("whatsapp", Rig.SENDERS, 1);
    rig.warmUp("the router", workload);
    double topRate = new Cost(rig).measure(workload);
    rig.tally.close();

    rig.servers.kafka().kill();
    long began = System.nanoTime();
    long messages = 0;
    // A message is two records: its event and its action.
    while (2 * messages < RECORDS) {
      Load load = Load.run(rig.node.port, workload, Rig.CONNECTIONS, 0, Duration.ofSeconds(2));
      assertThat(load.statuses).containsOnlyKeys(200);
      messages += load.statuses.get(200);
    }
    double fillRate = messages * 1e9 / (System.nanoTime() - began);
    Postgres postgres = rig.servers.postgres();
    assertThat(postgres.column("select count(*) from outbox"))
        .containsExactly(Long.toString(2 * messages));
    System.out.println(
        "The outbox takes "
            + postgres.column("select pg_size_pretty(pg_total_relation_size('outbox'))").get(0));

    rig.servers.startKafka();
    rig.servers.kafka().awaitOutput("Kafka is ready");
    began = System.nanoTime();
    try (Connection connection = postgres.connect();
        PreparedStatement waiting = connection.prepareStatement("select min(topic) from outbox")) {
      Wait.withTimeout()
          .atMost(Duration.ofMinutes(5))
          .pollInterval(Duration.ofMillis(250))
          .until(
              () -> {
                ResultSet row = waiting.executeQuery();
                return row.next() && row.getString(1) == null;
              });
    }
    double seconds = (System.nanoTime() - began) / 1e9;
    System.out.printf(
        Locale.ROOT,
        "%,d records drained in %.1f s: %,.0f messages/s. The intake took %,.0f with Kafka, and"
            + " %,.0f without.%n",
        2 * messages,
        seconds,
        messages / seconds,
        topRate,
        fillRate);

    assertThat(readInOrder(rig.node.kafka()))
        .isEqualTo(2 * Long.parseLong(postgres.column("select count(*) from message_log").get(0)));
    assertThat(messages / seconds).isGreaterThan(Math.max(topRate, fillRate));
  }

  /** Counts first appearances, and expects each to be its conversation's next on its topic. */
  private static long readInOrder(String kafka) {
    Pattern place = Pattern.compile("\"conversation_id\":\"([^\"]+)\",\"sequence\":(\\d+)");
    Map<String, Long> last = new HashMap<>();
    try (KafkaConsumer<String, String> consumer = Consumed.consumer(kafka)) {
      consumer.assign(Consumed.partitions(consumer));
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
      while (ends.entrySet().stream()
          .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofSeconds(1))) {
          Matcher found = place.matcher(record.value());
          assertThat(found.find()).isTrue();
          String line = record.topic() + found.group(1);
          long sequence = Long.parseLong(found.group(2));
          assertThat(sequence).isLessThanOrEqualTo(last.getOrDefault(line, 0L) + 1);
          last.merge(line, sequence, Math::max);
        }
      }
    }
    return last.values().stream().mapToLong(Long::longValue).sum();
  }
}
