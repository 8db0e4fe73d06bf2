package dev.switchboard.console.signin;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;

/**
 * Slows down the guessing of keys. After a wrong key, no key from that address is checked during a
 * back-off that doubles each time, so parallel guesses gain nothing.
 */
final class SignInThrottle {
  private static final Duration FIRST_BACK_OFF = Duration.ofMillis(250);
  private static final int MAX_DOUBLINGS = 5;

  private final Cache<String, WrongKeys> byAddress =
      Caffeine.newBuilder().maximumSize(100_000).expireAfterWrite(Duration.ofMinutes(15)).build();

  private record WrongKeys(int count, Instant backOffEnds) {}

  enum KeyCheck {
    RIGHT,
    WRONG,
    TOO_SOON
  }

  /** The back-off is how long the address must wait from now on. */
  record SignInAttempt(KeyCheck check, Duration backOff) {}

  synchronized SignInAttempt attempt(String address, Instant now, BooleanSupplier keyIsRight) {
    WrongKeys past = requireNonNullElse(byAddress.getIfPresent(address), new WrongKeys(0, now));
    if (past.backOffEnds().isAfter(now)) {
      return new SignInAttempt(KeyCheck.TOO_SOON, Duration.between(now, past.backOffEnds()));
    }
    if (keyIsRight.getAsBoolean()) {
      byAddress.invalidate(address);
      return new SignInAttempt(KeyCheck.RIGHT, Duration.ZERO);
    }
    Duration backOff = FIRST_BACK_OFF.multipliedBy(1L << Math.min(past.count(), MAX_DOUBLINGS));
    byAddress.put(address, new WrongKeys(past.count() + 1, now.plus(backOff)));
    return new SignInAttempt(KeyCheck.WRONG, backOff);
  }
}
