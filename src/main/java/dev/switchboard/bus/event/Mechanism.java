package dev.switchboard.bus.event;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/**
 * Says which matching registrations receive an event: all of them (evt), the most specific (cbh),
 * each in rotation (rra), or one at random (rnd). The abbreviations come from the Stubber platform,
 * whose routing model Switchboard follows.
 */
public enum Mechanism {
  EVT,
  CBH,
  RRA,
  RND;

  private final String label = name().toLowerCase(Locale.ROOT);

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Mechanism of(String label) {
    for (Mechanism mechanism : values()) {
      if (mechanism.name().equalsIgnoreCase(label)) {
        return mechanism;
      }
    }
    throw new IllegalArgumentException("must be evt, cbh, rra or rnd");
  }

  @JsonValue
  public String label() {
    return label;
  }
}
