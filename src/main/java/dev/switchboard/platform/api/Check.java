package dev.switchboard.platform.api;

import dev.switchboard.platform.error.RequestException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Checks that request records make on themselves. */
public final class Check {
  private static final Duration LONGEST_TIMEOUT = Duration.ofDays(36_500);

  private Check() {}

  public static <T> T required(@Nullable T value, String field) {
    if (value == null || (value instanceof String text && text.isBlank())) {
      throw RequestException.invalid(field, "is required");
    }
    return value;
  }

  public static void that(boolean holds, String field, String complaint) {
    if (!holds) {
      throw RequestException.invalid(field, complaint);
    }
  }

  public static void length(@Nullable String text, int limit, String field) {
    that(
        text == null || (!text.isBlank() && text.codePointCount(0, text.length()) <= limit),
        field,
        "must be 1 to " + limit + " characters");
  }

  /** An amount of some unit, fractions allowed. */
  public static Duration timeout(double amount, ChronoUnit unit, String field) {
    double millis = Math.ceil(amount * unit.getDuration().toMillis());
    that(
        millis > 0 && millis <= LONGEST_TIMEOUT.toMillis(),
        field,
        "must be above 0 and at most 100 years");
    return Duration.ofMillis((long) millis);
  }

  public static void rate(@Nullable Integer perSecond) {
    that(perSecond == null || perSecond > 0, "messages_per_second", "must be 1 or more");
  }

  public static void httpUrl(@Nullable String url, String field) {
    that(
        url == null || isHttpUrl(url),
        field,
        "must be an http or https address with no user name, such as https://example.com");
  }

  private static boolean isHttpUrl(String url) {
    try {
      URI uri = new URI(url);
      return ("http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme()))
          && uri.getHost() != null
          && uri.getUserInfo() == null;
    } catch (URISyntaxException e) {
      return false;
    }
  }
}
