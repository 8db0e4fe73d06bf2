package dev.switchboard.platform.database;

import java.time.Duration;

/** How long a transaction waits for one lock, and how long one of its statements may run. */
public record TimeLimits(Duration lock, Duration statement) {
  String settings() {
    return ", set_config('lock_timeout', '%sms', true), set_config('statement_timeout', '%sms', true)"
        .formatted(lock.toMillis(), statement.toMillis());
  }
}
