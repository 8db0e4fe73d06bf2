package dev.switchboard.outbound.queue;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** Where a notification stands. */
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

  boolean isFinal() {
    return this == FAILED || this == REJECTED || this == EXPIRED;
  }

  @JsonValue
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
