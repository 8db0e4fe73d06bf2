package dev.switchboard.inbound.log;

import java.time.Duration;

/** Describes a duration in English. */
public final class DurationText {
  private DurationText() {}

  /** Returns text such as "3 minutes", rounded to the nearest unit and without a sign. */
  public static String of(Duration span) {
    long millis = span.abs().toMillis();
    if (millis < 1_000) {
      return "less than a second";
    }
    if (millis < 90_000) {
      return rounded(millis, 1_000, "second");
    }
    if (millis < 90 * 60_000) {
      return rounded(millis, 60_000, "minute");
    }
    return millis < 48 * 3_600_000
        ? rounded(millis, 3_600_000, "hour")
        : rounded(millis, 86_400_000, "day");
  }

  private static String rounded(long millis, long unit, String name) {
    long count = (millis + unit / 2) / unit;
    return count + " " + name + (count == 1 ? "" : "s");
  }
}
