package dev.switchboard.bus.registration;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.Match;
import dev.switchboard.bus.MechanismPath;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PatternShape;
import dev.switchboard.platform.json.Json;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;

/** Puts into words why a registration would or would not receive an event. */
final class MatchReasons {
  private final MechanismPath event;
  private final Map<UUID, PatternShape> matching = new HashMap<>();
  private final List<Match> winners;

  MatchReasons(MechanismPath event, List<Match> matches, List<Match> winners) {
    this.event = event;
    this.winners = winners;
    for (Match match : matches) {
      matching.merge(
          match.registration(),
          match.shape(),
          BinaryOperator.minBy(PatternShape.MOST_SPECIFIC_FIRST));
    }
  }

  String of(UUID id, Registration registration, Instant now) {
    PatternShape shape = matching.get(id);
    if (shape == null) {
      return registration.events().entrySet().stream()
          .map(entry -> entry.getKey() + ": " + miss(entry.getValue(), now))
          .collect(Collectors.joining("; "));
    }
    return pattern(shape) + " matches, " + contest(id, shape);
  }

  private String contest(UUID id, PatternShape shape) {
    Match winner = winners.get(0);
    boolean won = winner.registration().equals(id);
    return switch (event.mechanism()) {
      case EVT -> "and evt goes to every match";
      case RRA ->
          won ? "and it is next in turn" : "but " + winner.registration() + " is next in turn";
      case RND -> "and each match has a chance of 1 in " + matching.size();
      case CBH -> {
        if (won) {
          yield "and is the best of " + matching.size();
        }
        yield winner.shape().equals(shape)
            ? "but " + winner.registration() + " has the same pattern and is newer"
            : "but "
                + pattern(winner.shape())
                + " of "
                + winner.registration()
                + " is more specific";
      }
    };
  }

  private String miss(Registration.Interest interest, Instant now) {
    Optional<String> mismatch = new PathPattern(interest.path()).mismatch(event.path());
    if (mismatch.isPresent()) {
      return mismatch.get();
    }
    if (interest.mechanism() != event.mechanism()) {
      return "the path matches, but it listens to " + interest.mechanism().label();
    }
    return interest.expiresAt() != null && !interest.expiresAt().isAfter(now)
        ? "it expired at " + Json.time(interest.expiresAt())
        : "it was saved a moment after the look-up";
  }

  private String pattern(PatternShape shape) {
    return requireNonNull(shape.patternFor(PathPattern.segments(event.path())));
  }
}
