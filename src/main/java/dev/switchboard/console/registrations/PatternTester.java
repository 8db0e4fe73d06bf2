package dev.switchboard.console.registrations;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.bus.registration.MatchService;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tests a path against a pattern and against the live registrations, without publishing it. */
@Singleton
public final class PatternTester {
  private final PathSyntax syntax;
  private final MatchService matches;

  /**
   * The result of a test, or the error in its input.
   *
   * @param mismatch why the pattern does not match, if one was given and it does not
   */
  public record PatternTest(
      List<SegmentPair> pairs,
      @Nullable String mismatch,
      MatchService.@Nullable Report report,
      @Nullable String error) {}

  /** A segment of the pattern, and the part of the path that it is compared with. */
  public record SegmentPair(String pattern, String path, boolean matches) {}

  PatternTester(PathSyntax syntax, MatchService matches) {
    this.syntax = syntax;
    this.matches = matches;
  }

  PatternTest test(Mechanism mechanism, String path, @Nullable String patternText) {
    try {
      MatchService.Report report = matches.match(mechanism, path, null);
      if (patternText == null) {
        return new PatternTest(List.of(), null, report, null);
      }
      PathPattern pattern = syntax.pattern(patternText, "pattern");
      return new PatternTest(
          pairs(pattern, path), pattern.mismatch(path).orElse(null), report, null);
    } catch (RequestException invalid) {
      return new PatternTest(List.of(), null, null, invalid.detail());
    }
  }

  private static List<SegmentPair> pairs(PathPattern pattern, String path) {
    List<String> expected = PathPattern.segments(pattern.text());
    List<String> actual = PathPattern.segments(path);
    List<SegmentPair> pairs = new ArrayList<>();
    for (int i = 0; i < Math.max(expected.size(), actual.size()); i++) {
      String wanted = i < expected.size() ? expected.get(i) : "";
      String found = i < actual.size() ? actual.get(i) : "";
      if (wanted.equals("*") && !found.isEmpty()) {
        pairs.add(new SegmentPair("*", String.join(".", actual.subList(i, actual.size())), true));
        break;
      }
      boolean matches = !found.isEmpty() && (wanted.equals("#") || wanted.equals(found));
      pairs.add(new SegmentPair(wanted, found, matches));
    }
    return pairs;
  }
}
