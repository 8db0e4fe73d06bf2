package dev.switchboard.channel.send;

import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Checks of outgoing message fields that Bean Validation does not serve: their errors state the
 * measured size, or they also run on parts that a sender derives. Lengths are in UTF-16 units,
 * which is the stricter way to count.
 */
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

  /** Encodes spaces as a browser does, because a template may put a file name into the URL. */
  public static @Nullable String url(@Nullable String given, String field) {
    String url = given == null || given.isBlank() ? null : given.strip().replace(" ", "%20");
    Check.httpUrl(url, field);
    return url;
  }

  /** Refuses null elements, and returns an absent list as an empty one. */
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

  /** Builds the parts from a required field, and names any faulty inner field by its whole path. */
  public static <T, P> List<P> parts(
      @Nullable T given, String field, String ifEmpty, Function<T, List<P>> compose) {
    T content = Check.required(given, field);
    List<P> parts = RequestException.within(field, () -> compose.apply(content));
    Check.that(!parts.isEmpty(), field, ifEmpty);
    return parts;
  }
}
