package dev.switchboard.bus.webhook;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How one attempt ended.
 *
 * @param status the HTTP status, if there was an answer
 * @param error null if the event was delivered
 * @param permanent whether a retry would fail in the same way
 */
record AttemptResult(
    @Nullable Integer status, @Nullable String error, boolean permanent, Duration retryAfter) {

  static AttemptResult answered(int status, Duration retryAfter) {
    if (status / 100 == 2) {
      return new AttemptResult(status, null, /* permanent= */ false, Duration.ZERO);
    }
    String note = status / 100 == 3 ? ", and redirects are not followed" : "";
    // After 410 Gone, a retry of this event is pointless.
    return new AttemptResult(
        status, "the endpoint answered " + status + note, status == 410, retryAfter);
  }

  static AttemptResult failed(String error) {
    return new AttemptResult(null, error, /* permanent= */ false, Duration.ZERO);
  }

  static AttemptResult refused(String error) {
    return new AttemptResult(null, error, /* permanent= */ true, Duration.ZERO);
  }
}
