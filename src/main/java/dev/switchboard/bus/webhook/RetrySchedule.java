package dev.switchboard.bus.webhook;

import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The back-off of a failed delivery. */
record RetrySchedule(List<Duration> waits) {
  private static final Duration MAX_RETRY_AFTER = Duration.ofDays(1);
  private static final double JITTER = 0.1;

  /**
   * Returns the delay after this many failures, or empty if the delivery is given up. The endpoint
   * may ask for longer. Jitter keeps deliveries that failed together from returning together.
   */
  Optional<Duration> after(int failures, Duration retryAfter) {
    if (failures > waits.size()) {
      return Optional.empty();
    }
    long millis = Math.max(waits.get(failures - 1).toMillis(), retryAfter.toMillis());
    double stretch = 1 + ThreadLocalRandom.current().nextDouble(JITTER);
    return Optional.of(Duration.ofMillis((long) (millis * stretch)));
  }

  /** Parses {@code Retry-After} as seconds or a date. Returns zero if it is absent or invalid. */
  static Duration retryAfter(@Nullable String header, Instant now) {
    String value = header == null ? "" : header.strip();
    Duration asked;
    if (value.matches("[0-9]+")) {
      asked = value.length() > 9 ? MAX_RETRY_AFTER : Duration.ofSeconds(Long.parseLong(value));
    } else {
      try {
        asked =
            Duration.between(now, DateTimeFormatter.RFC_1123_DATE_TIME.parse(value, Instant::from));
      } catch (DateTimeParseException unreadable) {
        return Duration.ZERO;
      }
    }
    if (asked.isNegative()) {
      return Duration.ZERO;
    }
    return asked.compareTo(MAX_RETRY_AFTER) > 0 ? MAX_RETRY_AFTER : asked;
  }
}
