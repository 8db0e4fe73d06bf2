package dev.switchboard.bus.registration;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.event.MechanismPath;
import dev.switchboard.bus.matching.Match;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.platform.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;

/** Explains why a registration would or would not receive an event. */
final class MatchReasons {
  private final MechanismPath event;
  private final Map<UUID, Match> bestMatches;
  private final List<Match> winners;

  MatchReasons(MechanismPath event, List<Match> matches, List<Match> winners) {
    this.event = event;
    this.bestMatches = Match.bestOfEachRegistration(matches);
    this.winners = winners;
  }

  String of(UUID id, Registration registration, Instant now) {
    Match match = bestMatches.get(id);
    if (match == null) {
      return registration.events().entrySet().stream()
          .map(entry -> entry.getKey() + ": " + whyNoMatch(entry.getValue(), now))
          .collect(Collectors.joining("; "));
    }
    return pattern(match) + " matches, " + whyChosenOrNot(match, winners.get(0));
  }

  private String whyChosenOrNot(Match match, Match winner) {
    UUID chosen = winner.registration();
    boolean won = chosen.equals(match.registration());
    return switch (event.mechanism()) {
      case EVT -> "and evt goes to every match";
      case RRA -> won ? "and it is next in turn" : "but " + chosen + " is next in turn";
      case RND -> "and each match has a chance of 1 in " + bestMatches.size();
      case CBH -> {
        if (won) {
          yield "and is the best of " + bestMatches.size();
        }
        yield winner.shape().equals(match.shape())
            ? "but " + chosen + " has the same pattern and is newer"
            : "but " + pattern(winner) + " of " + chosen + " is more specific";
      }
    };
  }

  private String whyNoMatch(Registration.EventPattern wanted, Instant now) {
    Optional<String> mismatch = new PathPattern(wanted.path()).mismatch(event.path());
    if (mismatch.isPresent()) {
      return mismatch.get();
    }
    if (wanted.mechanism() != event.mechanism()) {
      return "the path matches, but it listens to " + wanted.mechanism().label();
    }
    return wanted.expiresAt() != null && !wanted.expiresAt().isAfter(now)
        ? "it expired at " + Json.time(wanted.expiresAt())
        : "it was saved a moment after the look-up";
  }

  private String pattern(Match match) {
    return requireNonNull(match.shape().patternFor(PathPattern.segments(event.path())));
  }
}
