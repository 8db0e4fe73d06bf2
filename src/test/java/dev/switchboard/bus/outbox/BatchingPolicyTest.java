package dev.switchboard.bus.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.outbox.BatchingPolicy.Limit;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class BatchingPolicyTest {
  private CompletableFuture<Limit> answer = CompletableFuture.completedFuture(Limit.FITS_A_BATCH);
  private int reads;
  private long now;

  private final BatchingPolicy policy =
      new BatchingPolicy(
          topic -> {
            reads++;
            return answer;
          },
          () -> now);

  @Test
  void aChangedLimitIsNoticedAtTheNextCheck() {
    assertThat(policy.mayBatch("a")).isTrue();
    answer = CompletableFuture.completedFuture(Limit.BELOW_A_BATCH);
    assertThat(policy.mayBatch("a")).isTrue();
    now += BatchingPolicy.RECHECK_AFTER.toNanos() + 1;
    assertThat(policy.mayBatch("a")).isFalse();
    assertThat(reads).isEqualTo(2);
  }

  @Test
  void withoutThePermissionOnlyAFailureWithSplitsStopsBatchingForAWhile() {
    answer = CompletableFuture.completedFuture(Limit.NOT_PERMITTED);
    policy.sendFailed("a", 0);
    assertThat(policy.mayBatch("a")).isTrue();

    now += BatchingPolicy.RECHECK_AFTER.toNanos() + 1;
    policy.sendFailed("a", 900);
    policy.sendFailed("b", 900);
    assertThat(policy.mayBatch("a")).isFalse();
    assertThat(reads).isEqualTo(1);
    assertThat(policy.mayBatch("b")).isTrue();

    now += BatchingPolicy.GUESS_LIFETIME.toNanos() + 1;
    assertThat(policy.mayBatch("a")).isTrue();
  }

  @Test
  void aBrokerThatDoesNotAnswerIsAskedOnceAndItsLateAnswerCounts() {
    answer = new CompletableFuture<>();
    assertThat(policy.mayBatch("a")).isTrue();
    now += BatchingPolicy.RECHECK_AFTER.toNanos() + 1;
    assertThat(policy.mayBatch("a")).isTrue();
    assertThat(reads).isEqualTo(1);
    answer.complete(Limit.BELOW_A_BATCH);
    assertThat(policy.mayBatch("a")).isFalse();
  }
}
