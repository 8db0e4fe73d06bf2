package dev.switchboard.outbound.state;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The status of a notification. {@link Transitions} shows how one leads to another. */
public enum NotificationStatus {
  QUEUED,
  STASHED,
  ACCEPTED,
  SENT,
  DELIVERED,
  READ,
  FAILED,
  REJECTED,
  EXPIRED,
  UNKNOWN;

  public boolean isFinal() {
    return this == FAILED || this == REJECTED || this == EXPIRED;
  }

  @JsonValue
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
