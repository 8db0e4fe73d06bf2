package dev.switchboard.bus.pattern;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;

class MatcherPropertiesTest {
  @Provide
  Arbitrary<List<String>> paths() {
    return Arbitraries.of("a", "A", "", "L").list().ofMinSize(1).ofMaxSize(4);
  }

  @Provide
  Arbitrary<List<String>> patterns() {
    return Combinators.combine(
            Arbitraries.of("a", "A", "", "L", "#", "#").list().ofMaxSize(3),
            Arbitraries.of("a", "", "#", "*"))
        .as(
            (start, last) -> {
              List<String> segments = new ArrayList<>(start);
              segments.add(last);
              return segments;
            });
  }

  @Provide
  Arbitrary<List<List<String>>> manyPatterns() {
    return patterns().list().ofSize(40);
  }

  @Property(seed = "4", tries = 5000)
  void matchesAsTheReferenceDoes(
      @ForAll("patterns") List<String> pattern, @ForAll("paths") List<String> path) {
    boolean expected = ReferenceMatcher.matches(pattern, path);
    Statistics.collect(expected);
    Statistics.coverage(cases -> cases.check(true).percentage(share -> share > 5));

    assertThat(pattern(pattern).matches(String.join(".", path))).isEqualTo(expected);
    assertThat(pattern(pattern).mismatch(String.join(".", path)).isEmpty()).isEqualTo(expected);
  }

  @Property(seed = "4", tries = 500)
  void ranksMatchingPatternsAsTheReferenceDoes(
      @ForAll("manyPatterns") List<List<String>> patterns, @ForAll("paths") List<String> path) {
    List<List<String>> matching =
        patterns.stream().filter(pattern -> ReferenceMatcher.matches(pattern, path)).toList();
    for (List<String> one : matching) {
      for (List<String> other : matching) {
        int order =
            PatternShape.MOST_SPECIFIC_FIRST.compare(pattern(one).shape(), pattern(other).shape());
        assertThat(order < 0).isEqualTo(ReferenceMatcher.beats(one, other));
      }
    }
  }

  private static PathPattern pattern(List<String> segments) {
    return new PathPattern(String.join(".", segments));
  }
}
