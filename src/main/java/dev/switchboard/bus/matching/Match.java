package dev.switchboard.bus.matching;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.pattern.PatternShape;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A registration, with the shape of one of its patterns that matches an event.
 *
 * @param version is higher for a registration that was saved later
 * @param once is true if firing deletes the registration
 * @param rotation is lower for a registration that has waited longer for an rra event
 */
public record Match(
    UUID registration,
    @Nullable String name,
    long version,
    boolean once,
    long rotation,
    Mechanism mechanism,
    PatternShape shape,
    Trigger trigger) {
  /** The most specific pattern comes first, and among equal ones the newest registration. */
  static final Comparator<Match> BEST_FIRST =
      Comparator.comparing(Match::shape, PatternShape.MOST_SPECIFIC_FIRST)
          .thenComparing(Comparator.comparingLong(Match::version).reversed());

  /** Keeps only the most specific match of each registration, so that each counts once. */
  public static Map<UUID, Match> bestOfEachRegistration(List<Match> matches) {
    Map<UUID, Match> best = new LinkedHashMap<>();
    matches.forEach(
        match -> best.merge(match.registration, match, BinaryOperator.minBy(BEST_FIRST)));
    return best;
  }
}
