package dev.switchboard.platform.api;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** Converts the value of a {@link Timeout} field, which may be a fraction such as 0.5 hours. */
public final class Timeouts {
  private Timeouts() {}

  public static Duration of(Number amount, ChronoUnit unit) {
    return Duration.ofMillis(
        (long) Math.ceil(amount.doubleValue() * unit.getDuration().toMillis()));
  }
}
