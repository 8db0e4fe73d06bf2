package dev.switchboard.operations.retention;

import java.time.Duration;

/** How long things are kept. */
record RetentionPeriods(Duration log, Duration uploads) {
  /** Meta retries for seven days. */
  static final Duration DEDUPE = Duration.ofDays(8);

  /** An expired stubsession starts again if its stashed message is sent, up to seven days later. */
  static final Duration DEAD_RECORDS = Duration.ofDays(8);

  /** A transaction that began just before an expiry must still find the row. */
  static final Duration TRANSACTION = Duration.ofSeconds(30);

  Duration atLeastDedupe() {
    return log.compareTo(DEDUPE) > 0 ? log : DEDUPE;
  }
}
