package dev.switchboard.platform.api;

import dev.switchboard.message.Text;
import dev.switchboard.platform.error.RequestException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Parses path and query parameters. JAX-RS could convert them, but it would answer a bad value with
 * a 404 that names neither the parameter nor the fix.
 */
public final class RequestParameters {
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_LIMIT = 500;

  private RequestParameters() {}

  /** A plain Vert.x route calls this itself. For a resource, {@link DeclaredParameters} checks. */
  public static void allowOnly(Iterable<Map.Entry<String, String>> query, String... declared) {
    query.forEach(given -> checkDeclared(given.getKey(), given.getValue(), List.of(declared)));
  }

  /** A misspelt filter that was ignored would return the wrong rows without any warning. */
  static void checkDeclared(String name, String value, List<String> declared) {
    Check.that(
        declared.contains(name),
        Text.cut(name, 200),
        declared.isEmpty()
            ? "is not a known parameter; this route takes none in its query"
            : "is not a known parameter; the parameters here are " + String.join(", ", declared));
    Check.that(value.indexOf(0) < 0, name, "must not contain NUL");
  }

  public static int limit(@Nullable String value) {
    if (value == null) {
      return DEFAULT_LIMIT;
    }
    Check.that(
        value.matches("[1-9]\\d{0,8}"), "limit", "must be a whole number from 1 to " + MAX_LIMIT);
    return Math.min(Integer.parseInt(value), MAX_LIMIT);
  }

  public static boolean flag(String value, String name) {
    Check.that(
        value.equalsIgnoreCase("true") || value.equalsIgnoreCase("false"),
        name,
        "must be true or false");
    return Boolean.parseBoolean(value);
  }

  public static Optional<UUID> uuid(String value) {
    try {
      return Optional.of(UUID.fromString(value));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  public static UUID requiredUuid(String value, String name) {
    return uuid(value)
        .orElseThrow(
            () ->
                RequestException.invalid(
                    name, "must be a uuid, such as 0b0e7c0e-3c58-4f0b-9d55-2a4f6f3f7a11"));
  }

  public static UUID cursor(String value) {
    return uuid(value)
        .orElseThrow(
            () -> RequestException.invalid("cursor", "must be the `next` of an earlier page"));
  }

  /** Accepts a time with its offset, or a date, which means the start of that day in UTC. */
  public static Instant time(String value, String name) {
    try {
      // An unescaped + in a query arrives as a space.
      OffsetDateTime time =
          value.length() == 10
              ? LocalDate.parse(value).atStartOfDay().atOffset(ZoneOffset.UTC)
              : OffsetDateTime.parse(value.replace(' ', '+'));
      Check.that(
          time.getYear() >= 1 && time.getYear() <= 9999, name, "must have a year of four digits");
      return time.toInstant();
    } catch (DateTimeParseException e) {
      throw RequestException.invalid(
          name, "must be an ISO 8601 time, such as 2026-12-21T10:00:00Z");
    }
  }
}
