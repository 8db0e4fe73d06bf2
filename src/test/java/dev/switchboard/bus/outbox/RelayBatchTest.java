package dev.switchboard.bus.outbox;

import static dev.switchboard.bus.outbox.FakePublisher.pending;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.NotEnoughReplicasException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.junit.jupiter.api.Test;

class RelayBatchTest {
  private final FakePublisher kafka = new FakePublisher();
  private long now;

  private RelayBatch start(List<Outbox.PendingRecord> records) {
    return new RelayBatch(records, kafka::send, () -> now);
  }

  private static List<String> acknowledged(RelayBatch.BatchResult result) {
    return result.acknowledged().stream().map(each -> each.record().value()).toList();
  }

  @Test
  void aRecordLeavesOnlyAfterItsPredecessorIsAcknowledged() {
    start(pending("a1", "a2", "b1", "a3", "b2"));
    assertThat(kafka.sent()).containsExactly("a1", "b1");

    kafka.acknowledge("b1");
    assertThat(kafka.sent()).containsExactly("a1", "b1", "b2");

    kafka.acknowledge("a1");
    assertThat(kafka.sent()).containsExactly("a1", "b1", "b2", "a2");
  }

  @Test
  void actionsOfOneStubAreOrderedOnlyWithinTheirConversation() {
    start(
        List.of(
            pending(0, "stub", "a", "a1"),
            pending(1, "stub", "a", "a2"),
            pending(2, "stub", "b", "b1")));

    assertThat(kafka.sent()).containsExactly("a1", "b1");
  }

  @Test
  void aRefusedRecordIsNoFailureButItsSuccessorWaitsForTheNextBatch() {
    List<Outbox.PendingRecord> records = pending("a1", "a2", "b1");
    RelayBatch batch = start(records);
    kafka.refuse(
        "a1", new RecordRefused(records.get(0).record(), new RecordTooLargeException("big")));
    kafka.acknowledge("b1");

    RelayBatch.BatchResult result = batch.await(Duration.ZERO);

    assertThat(kafka.sent()).containsExactly("a1", "b1");
    assertThat(result.refused()).extracting(RelayBatch.Refused::outboxPosition).containsExactly(0L);
    assertThat(result.failedKeys()).isEmpty();
    assertThat(result.failure()).isNull();
  }

  @Test
  void onlyAFaultOfTheRecordItselfIsARefusal() {
    assertThat(List.of(new RecordTooLargeException(), new InvalidRecordException("no key")))
        .allMatch(RecordRefused::isRefusal);
    assertThat(
            List.of(
                new NotEnoughReplicasException(),
                new UnknownTopicOrPartitionException(),
                new TopicAuthorizationException("denied"),
                new InvalidTimestampException("the clock is wrong"),
                new KafkaException("a neighbour is invalid")))
        .noneMatch(RecordRefused::isRefusal);
  }

  @Test
  void reportsWhereEachRecordWasInTheOutboxAndIsInKafka() {
    RelayBatch batch = start(pending("a1", "a2", "b1"));
    kafka.acknowledge("a1", "b1", "a2");

    RelayBatch.BatchResult result = batch.await(Duration.ZERO);

    assertThat(result.acknowledged())
        .extracting(RelayBatch.Acknowledged::outboxPosition, each -> each.kafkaPosition().offset())
        .containsExactlyInAnyOrder(tuple(0L, 100L), tuple(2L, 101L), tuple(1L, 102L));
    assertThat(result.failedKeys()).isEmpty();
    assertThat(result.failure()).isNull();
  }

  @Test
  void aFailureHoldsBackOnlyTheRestOfItsOwnConversation() {
    RuntimeException reason = new IllegalStateException("refused");
    RelayBatch batch = start(pending("a1", "a2", "a3", "b1", "b2"));
    kafka.acknowledge("a1");
    kafka.refuse("a2", reason);
    kafka.acknowledge("b1", "b2");

    RelayBatch.BatchResult result = batch.await(Duration.ZERO);

    assertThat(kafka.sent()).doesNotContain("a3");
    assertThat(acknowledged(result)).containsExactly("a1", "b1", "b2");
    assertThat(result.failedKeys()).containsExactly("a");
    assertThat(result.failure()).isSameAs(reason);
  }

  @Test
  void aRecordWithoutAnAnswerStaysInTheOutboxEvenIfTheAnswerComesLate() {
    RelayBatch batch = start(pending("a1", "b1"));
    kafka.acknowledge("b1");

    RelayBatch.BatchResult result = batch.await(Duration.ZERO);
    kafka.acknowledge("a1");

    assertThat(acknowledged(result)).containsExactly("b1");
    assertThat(result.failedKeys()).containsExactly("a");
    assertThat(result.failure()).isInstanceOf(TimeoutException.class);
  }

  @Test
  void aLongConversationStopsAtTheEndOfItsTimeSliceWithoutFailing() {
    RelayBatch batch = start(pending("a1", "a2", "a3"));
    now = RelayBatch.TIME_SLICE.toNanos();
    kafka.acknowledge("a1");
    now++;
    kafka.acknowledge("a2");

    RelayBatch.BatchResult result = batch.await(Duration.ZERO);

    assertThat(kafka.sent()).containsExactly("a1", "a2");
    assertThat(acknowledged(result)).containsExactly("a1", "a2");
    assertThat(result.failedKeys()).isEmpty();
  }

  @Test
  void aConversationIsThrottledByTheNumberOrTheSizeOfItsRecords() {
    List<Outbox.PendingRecord> records = new ArrayList<>();
    for (int i = 0; i < Outbox.THROTTLED_RECORDS; i++) {
      records.add(pending(records.size(), "many", null, "x"));
      records.add(pending(records.size(), i == 0 ? "single" : "one fewer", null, "x"));
    }
    records.add(
        pending(records.size(), "large", null, "x".repeat(RelayBatch.THROTTLE_AT_CHARACTERS)));
    records.add(
        pending(
            records.size(), "smaller", null, "x".repeat(RelayBatch.THROTTLE_AT_CHARACTERS - 1)));

    assertThat(start(records).await(Duration.ZERO).keysToThrottle())
        .containsExactlyInAnyOrder("many", "large");
  }
}
