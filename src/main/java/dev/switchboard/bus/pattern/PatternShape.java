package dev.switchboard.bus.pattern;

import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Where a pattern's wildcards stand: {@code orders.#.paid.*} has the shape {@code L#L*}.
 *
 * <p>Of all the patterns of one shape, at most one matches a given path, and it can be written down
 * from the path. So finding a path's patterns takes one exact look-up for each shape in use,
 * however many patterns there are and however much they have in common.
 */
public record PatternShape(String marks) {
  /** Compares from the left. A literal comes before {@code #}, and that before {@code *}. */
  public static final Comparator<PatternShape> MOST_SPECIFIC_FIRST =
      Comparator.comparing(
          shape -> shape.marks.replace('L', '0').replace('#', '1').replace('*', '2'));

  static PatternShape of(List<String> segments) {
    StringBuilder marks = new StringBuilder();
    for (String segment : segments) {
      marks.append(segment.equals("#") || segment.equals("*") ? segment : "L");
    }
    return new PatternShape(marks.toString());
  }

  /** Returns the pattern of this shape that matches the path, or null if the lengths differ. */
  public @Nullable String patternFor(List<String> path) {
    int length = marks.length();
    if (marks.endsWith("*") ? path.size() < length : path.size() != length) {
      return null;
    }
    StringJoiner pattern = new StringJoiner(".");
    for (int i = 0; i < length; i++) {
      pattern.add(marks.charAt(i) == 'L' ? path.get(i) : marks.substring(i, i + 1));
    }
    return pattern.toString();
  }
}
