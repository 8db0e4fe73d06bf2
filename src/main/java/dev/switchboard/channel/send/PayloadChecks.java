package dev.switchboard.channel.send;

import dev.switchboard.platform.api.Check;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Checks of a message's shape. Lengths are in UTF-16 units, the stricter way to count. */
public final class PayloadChecks {
  private PayloadChecks() {}

  public static @Nullable String unlessBlank(@Nullable String text) {
    return text == null || text.isBlank() ? null : text;
  }

  public static String required(@Nullable String text, int limit, String field) {
    atMost(text, limit, field);
    return Check.required(text, field);
  }

  public static void atMost(@Nullable String text, int limit, String field) {
    if (text != null) {
      Check.that(
          text.length() <= limit,
          field,
          "has " + text.length() + " characters, and the limit is " + limit);
    }
  }

  /** A space is taken as a browser takes it, since a template may put a file's name there. */
  public static @Nullable String url(@Nullable String given, String field) {
    String url = given == null || given.isBlank() ? null : given.strip().replace(" ", "%20");
    Check.httpUrl(url, field);
    return url;
  }

  /** An absent list is an empty one. */
  public static <T> List<T> items(@Nullable List<T> list, String field) {
    List<T> items = list == null ? List.of() : list;
    for (int i = 0; i < items.size(); i++) {
      Check.required(items.get(i), field + "[" + i + "]");
    }
    return items;
  }

  public static <T> List<T> items(@Nullable List<T> list, int limit, String field) {
    List<T> items = items(list, field);
    Check.that(
        !items.isEmpty() && items.size() <= limit,
        field,
        "has " + items.size() + " entries, and must have 1 to " + limit);
    return items;
  }

  public static <T> void distinct(
      List<T> items, Function<T, String> member, String field, String name) {
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < items.size(); i++) {
      Check.that(
          seen.add(member.apply(items.get(i))),
          field + "[" + i + "]." + name,
          "repeats an earlier one; each must differ");
    }
  }

  public static void coordinates(@Nullable Double latitude, @Nullable Double longitude) {
    Check.that(
        Math.abs(Check.required(latitude, "latitude")) <= 90, "latitude", "must be from -90 to 90");
    Check.that(
        Math.abs(Check.required(longitude, "longitude")) <= 180,
        "longitude",
        "must be from -180 to 180");
  }
}
