package dev.switchboard.bus.webhook;

import dev.switchboard.message.Text;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One entry in a delivery's history. It succeeded if it has no error. */
public record DeliveryAttempt(Instant at, @Nullable Integer httpStatus, @Nullable String error) {
  private static final int MAX_ERROR_LENGTH = 500;

  public DeliveryAttempt {
    error = error == null ? null : Text.cut(Text.clean(error), MAX_ERROR_LENGTH);
  }
}
