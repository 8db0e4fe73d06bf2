package dev.switchboard.outbound.rate;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class RateBudgetTest {
  private static final Instant NOW = Instant.parse("2026-12-21T10:00:00Z");

  @Test
  void anIdleProfileStartsWithOneCall() {
    RateBudget budget = budget(RecentCalls.NONE, 100);
    assertThat(budget.trySpend(1, NOW)).isTrue();
    assertThat(budget.trySpend(1, NOW)).isFalse();
    assertThat(budget.delay()).isBetween(Duration.ofMillis(10), Duration.ofMillis(11));
  }

  @Test
  void aPartThatCostsMoreThanTheRateIsSentAndDelaysTheNext() {
    RateBudget budget = budget(RecentCalls.NONE, 1);
    assertThat(budget.trySpend(3, NOW)).isTrue();
    assertThat(budget.delay()).isBetween(Duration.ofMillis(3_000), Duration.ofMillis(3_100));
  }

  @Test
  void catchingUpStopsAtWhatIsLeftOfTheSecond() {
    RateBudget budget = budget(RecentCalls.NONE.plus(96, NOW.minusMillis(500)), 100);
    assertThat(budget.available()).isEqualTo(4);
    assertThat(budget.trySpend(4, Instant.EPOCH)).isTrue();
    assertThat(budget.trySpend(1, Instant.EPOCH)).isFalse();
  }

  private static RateBudget budget(RecentCalls recent, int perSecond) {
    return new RateBudget(new SendRates.Rate(Instant.EPOCH, recent, null, 1L), perSecond, NOW);
  }
}
