package dev.switchboard.bus.pattern;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A valid pattern. {@link PathSyntax} makes one from a caller's text. */
public record PathPattern(String text) {

  /** Splits at each dot, and keeps empty segments, also at the end. */
  public static List<String> segments(String path) {
    return Arrays.asList(path.split("\\.", -1));
  }

  public PatternShape shape() {
    return PatternShape.of(segments(text));
  }

  public boolean matches(String path) {
    return text.equals(shape().patternFor(segments(path)));
  }

  /** Says why the path does not match, or returns nothing if it does. */
  public Optional<String> mismatch(String path) {
    List<String> wanted = segments(text);
    List<String> found = segments(path);
    for (int i = 0; i < Math.min(wanted.size(), found.size()); i++) {
      String segment = wanted.get(i);
      if (!segment.equals("#") && !segment.equals("*") && !segment.equals(found.get(i))) {
        return Optional.of(
            "segment %d is '%s' where the pattern has '%s'%s"
                .formatted(i + 1, found.get(i), segment, hint(segment, found.get(i))));
      }
    }
    String last = wanted.get(wanted.size() - 1);
    if (found.size() == wanted.size() || (found.size() > wanted.size() && last.equals("*"))) {
      return Optional.empty();
    }
    return Optional.of(
        "the path has %d segments where the pattern takes %s %d%s"
            .formatted(
                found.size(),
                last.equals("*") ? "at least" : "exactly",
                wanted.size(),
                last.equals("#") ? "; " + PathSyntax.WILDCARDS : ""));
  }

  private static String hint(String wanted, String found) {
    if (wanted.equalsIgnoreCase(found)) {
      return "; paths are case-sensitive";
    }
    return found.startsWith(wanted + "%2E") ? "; a dot inside a value is written %2E" : "";
  }
}
