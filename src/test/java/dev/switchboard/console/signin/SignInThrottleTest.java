package dev.switchboard.console.signin;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SignInThrottleTest {
  private static final Instant START = Instant.EPOCH;
  private final SignInThrottle throttle = new SignInThrottle();

  @Test
  void thePauseDoublesUpToEightSeconds() {
    Instant now = START;
    List<Long> pauses = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      Duration pause = throttle.attempt("a", now, () -> false).backOff();
      pauses.add(pause.toMillis());
      now = now.plus(pause);
    }
    assertThat(pauses).containsExactly(250L, 500L, 1_000L, 2_000L, 4_000L, 8_000L, 8_000L, 8_000L);
  }

  @Test
  void duringAPauseNoKeyOfThatAddressIsLookedAt() {
    throttle.attempt("a", START, () -> false);

    assertThat(throttle.attempt("a", START.plusMillis(249), () -> true).check())
        .isEqualTo(SignInThrottle.KeyCheck.TOO_SOON);
    assertThat(throttle.attempt("b", START, () -> true).check())
        .isEqualTo(SignInThrottle.KeyCheck.RIGHT);
    assertThat(throttle.attempt("a", START.plusMillis(250), () -> true).check())
        .isEqualTo(SignInThrottle.KeyCheck.RIGHT);
    assertThat(throttle.attempt("a", START.plusMillis(251), () -> false).backOff()).hasMillis(250);
  }
}
