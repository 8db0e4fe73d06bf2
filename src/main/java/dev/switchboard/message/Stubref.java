package dev.switchboard.message;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The name of a stub, which is the workflow instance that a message is routed to. A name that
 * starts with a date is stored in upper case.
 */
public record Stubref(@JsonValue String value) {
  private static final Pattern VALID = Pattern.compile("[A-Za-z0-9_-]{1,128}");
  private static final Pattern DATED =
      Pattern.compile("\\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])");

  public static Optional<Stubref> parse(String text) {
    if (!VALID.matcher(text).matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new Stubref(DATED.matcher(text).lookingAt() ? text.toUpperCase(Locale.ROOT) : text));
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Stubref of(String text) {
    return parse(text)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "must be 1 to 128 of A-Z a-z 0-9 _ -, such as 2026-12-21-XXXX-AB12"));
  }

  public boolean isDated() {
    return DATED.matcher(value).lookingAt();
  }

  @Override
  public String toString() {
    return value;
  }
}
