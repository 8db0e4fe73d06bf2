package dev.switchboard.platform.lease;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LeaseKeeperTest {
  /** The monotonic clock may start anywhere, so here it overflows during each test. */
  private long nanos = Long.MAX_VALUE - Duration.ofSeconds(1).toNanos();

  private LeaseKeeper.Renewal<String> database = due -> due;
  private final List<String> offered = new ArrayList<>();
  private final LeaseKeeper<String> keeper =
      new LeaseKeeper<>(
          due -> {
            due.forEach(lease -> offered.add(lease.claim()));
            return database.renew(due);
          },
          () -> nanos);

  private void pass(int seconds) {
    nanos += Duration.ofSeconds(seconds).toNanos();
  }

  private HeldLease<String> hold(String row) {
    return keeper.hold(row, keeper.now());
  }

  @Test
  void theTermCountsFromBeforeTheClaim() {
    long askedAt = keeper.now();
    pass(4);
    HeldLease<String> lease = keeper.hold("row", askedAt);
    assertThat(lease.isSafeToStart()).isTrue();
    pass(2);
    assertThat(lease.isSafeToStart()).isFalse();
    assertThat(lease.isHeld()).isTrue();
    pass(4);
    assertThat(lease.isHeld()).isFalse();
  }

  @Test
  void onlyOpenLeasesThatHaveUsedAQuarterOfTheTermAreRenewed() {
    HeldLease<String> old = hold("old");
    hold("closed").close();
    pass(2);
    hold("young");
    pass(1);
    keeper.renewDue();
    keeper.renewDue();
    pass(9);

    assertThat(offered).containsExactly("old");
    assertThat(old.isHeld()).isTrue();
    assertThat(old.age()).hasSeconds(12);
  }

  @Test
  void aSlowRenewalCountsFromBeforeItsStatement() {
    HeldLease<String> lease = hold("row");
    database =
        due -> {
          pass(4);
          return due;
        };
    pass(3);
    keeper.renewDue();
    pass(5);
    assertThat(lease.isHeld()).isTrue();
    pass(1);
    assertThat(lease.isHeld()).isFalse();
  }

  @Test
  void aLeaseThatWasNotRenewedIsOfferedAgainAndKeepsItsDeadline() {
    HeldLease<String> lease = hold("row");
    pass(3);
    database = due -> List.of();
    keeper.renewDue();
    database =
        due -> {
          throw new IllegalStateException("unavailable");
        };
    assertThatThrownBy(keeper::renewDue).hasMessage("unavailable");

    assertThat(offered).containsExactly("row", "row");
    assertThat(lease.isHeld()).isTrue();
    pass(7);
    assertThat(lease.isHeld()).isFalse();
  }

  @Test
  void anExpiredLeaseIsEndedAndItsResourceClosed() {
    AtomicInteger closes = new AtomicInteger();
    hold("expired").closeAtEnd(closes::incrementAndGet);
    pass(9);
    HeldLease<String> live = hold("live");
    pass(1);
    keeper.endExpired();

    await().until(() -> closes.get() == 1);
    assertThat(keeper.held()).containsExactly(live);
  }

  @Test
  void aWriteThatIsFencedOffEndsTheLease() {
    HeldLease<String> lease = hold("row");
    assertThat(lease.writeFenced(() -> true)).isTrue();
    assertThat(lease.isHeld()).isTrue();
    assertThat(lease.writeFenced(() -> false)).isFalse();
    assertThat(lease.isHeld()).isFalse();

    AtomicInteger closes = new AtomicInteger();
    lease.closeAtEnd(closes::incrementAndGet);
    assertThat(closes).hasValue(1);
  }
}
