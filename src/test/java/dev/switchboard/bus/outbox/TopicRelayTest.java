package dev.switchboard.bus.outbox;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.outbox.FakeRelayEnvironment.BatchCall;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicRelayTest {
  private static final Duration PACE = ofMillis(30);

  private final FakeRelayEnvironment fake = new FakeRelayEnvironment();
  private final TopicRelay relay = new TopicRelay("topic", PACE, fake);

  private void commitAndRun(String... names) {
    fake.commit(names);
    relay.wake();
    fake.advance(Duration.ZERO);
  }

  private static String[] recordsOfOneConversation(int count) {
    return IntStream.range(0, count).mapToObj(i -> "a" + i).toArray(String[]::new);
  }

  private static void failBatch() {
    throw new IllegalStateException("PostgreSQL is away");
  }

  @Test
  void anIdleTopicSendsAtOnceAndRestsWhenItsOutboxIsEmpty() {
    commitAndRun("a1");
    assertThat(fake.published).containsExactly("a1");
    assertThat(relay.isIdle()).isFalse();

    fake.advance(Duration.ofMinutes(1));
    assertThat(relay.isIdle()).isTrue();
    assertThat(fake.scheduledTasks()).isZero();

    commitAndRun("a2");
    assertThat(fake.published).containsExactly("a1", "a2");
    assertThat(fake.topicChecksAtMillis).hasSize(1);
  }

  @Test
  void noWakeUpStartsASecondBatchBesideOneThatIsScheduledOrRunning() {
    List<Integer> scheduledDuringBatch = new ArrayList<>();
    fake.duringNextBatch =
        () -> {
          relay.wake();
          scheduledDuringBatch.add(fake.scheduledTasks());
        };
    fake.commit("a1");
    relay.wake();
    relay.wake();
    assertThat(fake.scheduledTasks()).isOne();

    fake.advance(Duration.ZERO);
    relay.wake();

    assertThat(scheduledDuringBatch).containsExactly(0);
    assertThat(fake.batches).hasSize(1);
    assertThat(fake.scheduledTasks()).isOne();
  }

  @Test
  void aRecordThatCommitsJustAfterAnEmptyReadIsNotMissed() {
    fake.duringNextBatch =
        () -> {
          fake.commit("a1");
          relay.wake();
        };

    commitAndRun();

    assertThat(fake.published).containsExactly("a1");
  }

  @ParameterizedTest
  @CsvSource({"1, 31", "30, 60", "150, 180", "999, 180", "1000, 0"})
  void aBusierTopicCollectsForLongerButABacklogDoesNotWait(int records, long nextBatchMillis) {
    commitAndRun(
        IntStream.range(0, records).mapToObj(i -> i % 10 + "-" + i).toArray(String[]::new));
    fake.advance(Duration.ofSeconds(1));

    assertThat(fake.batches).extracting(BatchCall::atMillis).containsExactly(0L, nextBatchMillis);
  }

  @Test
  void theTimeThatABatchTakesCountsTowardsTheInterval() {
    fake.duringNextBatch = () -> fake.spend(ofMillis(20));

    commitAndRun("a1");
    fake.advance(Duration.ofSeconds(1));

    assertThat(fake.batches).extracting(BatchCall::atMillis).containsExactly(0L, 31L);
  }

  @Test
  void aFailedConversationBacksOffWhileOthersFlowAndThenResumesInOrder() {
    fake.refusedKeys.add("a");
    commitAndRun("a1", "b1", "a2");
    fake.refusedKeys.clear();

    fake.advance(TopicRelay.KEY_BACK_OFF.minusMillis(500));
    commitAndRun("a3", "b2");
    assertThat(fake.published).containsExactly("b1", "b2");

    fake.advance(ofMillis(501));
    commitAndRun();
    assertThat(fake.published).containsExactly("b1", "b2", "a1", "a2", "a3");
  }

  @Test
  void aRefusedRecordThatStaysInTheOutboxBacksOff() {
    fake.oversizedKeys.add("a");

    commitAndRun("a1", "b1");
    fake.advance(Duration.ofSeconds(1));

    assertThat(fake.published).containsExactly("b1");
    assertThat(fake.batches).hasSize(2);
  }

  @Test
  void aFailedSendMakesTheRelayCheckItsTopicAgain() {
    fake.refusedKeys.add("a");

    commitAndRun("a1");
    fake.advance(PACE);

    assertThat(fake.topicChecksAtMillis).containsExactly(0L, 30L);
  }

  @Test
  void nothingIsSentUntilTheTopicExists() {
    fake.topicCheck = CompletableFuture.failedFuture(new IllegalStateException("Kafka is away"));
    commitAndRun("a1");
    relay.wake();
    fake.advance(ofMillis(1_500));
    fake.topicCheck = new CompletableFuture<>();
    fake.advance(Duration.ofSeconds(5));
    assertThat(fake.topicChecksAtMillis).containsExactly(0L, 1_000L, 2_000L);
    assertThat(fake.batches).isEmpty();

    fake.topicCheck.complete(null);
    fake.advance(Duration.ZERO);
    assertThat(fake.published).containsExactly("a1");
  }

  @Test
  void aBatchThatThrowsIsTriedAgainAfterADelay() {
    fake.duringNextBatch = TopicRelayTest::failBatch;
    commitAndRun("a1");

    fake.advance(TopicRelay.RETRY_DELAY.minusNanos(1));
    assertThat(fake.published).isEmpty();

    fake.advance(Duration.ofNanos(1));
    assertThat(fake.published).containsExactly("a1");
  }

  @Test
  void aHeavyConversationIsThrottledInTheNextBatchOnly() {
    commitAndRun(recordsOfOneConversation(Outbox.THROTTLED_RECORDS));
    commitAndRun("a-last", "b1");
    fake.advance(Duration.ofSeconds(1));

    assertThat(fake.batches)
        .extracting(BatchCall::throttled)
        .containsExactly(Set.of(), Set.of("a"), Set.of());
  }

  @Test
  void aHeavyConversationThatFailedIsSkippedAndNotThrottled() {
    fake.refusedKeys.add("a");

    commitAndRun(recordsOfOneConversation(Outbox.THROTTLED_RECORDS));
    fake.advance(PACE);

    assertThat(fake.batches).last().isEqualTo(new BatchCall(30, Set.of("a"), Set.of()));
  }

  @Test
  void aThrottledBatchThatThrowsIsTriedAgainWithoutThrottling() {
    commitAndRun(recordsOfOneConversation(Outbox.THROTTLED_RECORDS));
    fake.duringNextBatch = TopicRelayTest::failBatch;
    fake.advance(Duration.ofSeconds(2));

    assertThat(fake.batches)
        .extracting(BatchCall::throttled)
        .containsExactly(Set.of(), Set.of("a"), Set.of());
  }
}
