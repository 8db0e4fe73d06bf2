package dev.switchboard.platform.api;

import dev.switchboard.platform.error.RequestException;
import org.jspecify.annotations.Nullable;

/** Checks what a constraint on a field cannot, such as parameters and rules that span fields. */
public final class Check {
  private Check() {}

  public static <T> T required(@Nullable T value, String field) {
    if (value == null || (value instanceof String text && text.isBlank())) {
      throw RequestException.invalid(field, "is required");
    }
    return value;
  }

  public static void that(boolean condition, String field, String complaint) {
    if (!condition) {
      throw RequestException.invalid(field, complaint);
    }
  }

  /** Works like {@link ShortText}, for text that is not a field of a request record. */
  public static void length(@Nullable String text, int limit, String field) {
    that(isShortText(text, limit), field, "must be 1 to " + limit + " characters");
  }

  /** Works like {@link HttpUrl}, for an address that is normalised before it is checked. */
  public static void httpUrl(@Nullable String url, String field) {
    that(HttpUrl.Validator.accepts(url), field, HttpUrl.MESSAGE);
  }

  static boolean isShortText(@Nullable String text, int limit) {
    return text == null || (!text.isBlank() && text.codePointCount(0, text.length()) <= limit);
  }
}
