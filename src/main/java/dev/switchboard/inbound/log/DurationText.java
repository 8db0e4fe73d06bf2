package dev.switchboard.inbound.log;

import java.time.Duration;

/** Lengths of time in words. */
public final class DurationText {
  private DurationText() {}

  /** Such as "3 minutes", rounded to the nearest. The sign is dropped. */
  public static String words(Duration span) {
    long millis = span.abs().toMillis();
    if (millis < 1_000) {
      return "less than a second";
    }
    if (millis < 90_000) {
      return counted(millis, 1_000, "second");
    }
    if (millis < 90 * 60_000) {
      return counted(millis, 60_000, "minute");
    }
    return millis < 48 * 3_600_000
        ? counted(millis, 3_600_000, "hour")
        : counted(millis, 86_400_000, "day");
  }

  private static String counted(long millis, long unit, String name) {
    long count = (millis + unit / 2) / unit;
    return count + " " + name + (count == 1 ? "" : "s");
  }
}
