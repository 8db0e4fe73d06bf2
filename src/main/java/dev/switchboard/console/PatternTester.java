package dev.switchboard.console;

import dev.switchboard.bus.Mechanism;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.bus.registration.MatchService;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tries a path against a pattern, and against the live registrations. It changes nothing. */
@Singleton
public final class PatternTester {
  private final PathSyntax syntax;
  private final MatchService match;

  /**
   * A question with its answers.
   *
   * @param mismatch why the pattern does not match, if there is one and it does not
   */
  public record Trial(
      List<Option> mechanisms,
      @Nullable String path,
      @Nullable String pattern,
      List<Pair> pairs,
      @Nullable String mismatch,
      MatchService.@Nullable Report answer,
      @Nullable String error) {}

  /** A segment of the pattern over what it meets in the path. */
  public record Pair(String wanted, String found, boolean fits) {}

  PatternTester(PathSyntax syntax, MatchService match) {
    this.syntax = syntax;
    this.match = match;
  }

  static List<Option> mechanisms(Mechanism chosen) {
    return Option.of(
        Arrays.stream(Mechanism.values()).map(Mechanism::label).toList(), chosen.label());
  }

  Trial run(PageRequest visit) {
    String path = visit.query("path");
    String typed = visit.query("pattern");
    Mechanism mechanism =
        Arrays.stream(Mechanism.values())
            .filter(one -> one.label().equalsIgnoreCase(visit.query("mechanism")))
            .findFirst()
            .orElse(Mechanism.EVT);
    if (path == null) {
      return new Trial(mechanisms(mechanism), null, typed, List.of(), null, null, null);
    }
    try {
      MatchService.Report answer = match.match(mechanism, path, null);
      PathPattern pattern = typed == null ? null : syntax.pattern(typed, "pattern");
      return new Trial(
          mechanisms(mechanism),
          path,
          typed,
          pattern == null ? List.of() : pairs(pattern, path),
          pattern == null ? null : pattern.mismatch(path).orElse(null),
          answer,
          null);
    } catch (RequestException refused) {
      return new Trial(mechanisms(mechanism), path, typed, List.of(), null, null, refused.detail());
    }
  }

  private static List<Pair> pairs(PathPattern pattern, String path) {
    List<String> wanted = PathPattern.segments(pattern.text());
    List<String> found = PathPattern.segments(path);
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < Math.max(wanted.size(), found.size()); i++) {
      if (i >= wanted.size() || i >= found.size()) {
        pairs.add(
            new Pair(
                i < wanted.size() ? wanted.get(i) : "",
                i < found.size() ? found.get(i) : "",
                false));
      } else if (wanted.get(i).equals("*")) {
        pairs.add(new Pair("*", String.join(".", found.subList(i, found.size())), true));
        break;
      } else {
        pairs.add(
            new Pair(
                wanted.get(i),
                found.get(i),
                wanted.get(i).equals("#") || wanted.get(i).equals(found.get(i))));
      }
    }
    return pairs;
  }
}
