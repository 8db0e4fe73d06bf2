package dev.switchboard.bus.delivery;

import dev.switchboard.platform.error.RequestException;
import java.util.Locale;
import java.util.stream.Stream;

/** A delivery is pending until it succeeds, or until it is given up as a dead letter. */
public enum DeliveryState {
  PENDING,
  DELIVERED,
  DEAD;

  public static DeliveryState parse(String label) {
    return Stream.of(values())
        .filter(status -> status.name().equalsIgnoreCase(label))
        .findFirst()
        .orElseThrow(
            () -> RequestException.invalid("status", "must be pending, delivered or dead"));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
