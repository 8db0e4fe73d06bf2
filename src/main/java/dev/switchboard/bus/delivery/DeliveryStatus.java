package dev.switchboard.bus.delivery;

import dev.switchboard.platform.error.RequestException;
import java.util.Locale;
import java.util.stream.Stream;

public enum DeliveryStatus {
  PENDING,
  DELIVERED,
  DEAD;

  public static DeliveryStatus parse(String label) {
    return Stream.of(values())
        .filter(status -> status.name().equalsIgnoreCase(label))
        .findFirst()
        .orElseThrow(
            () -> RequestException.invalid("status", "must be pending, delivered or dead"));
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
