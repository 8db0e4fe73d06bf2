package dev.switchboard.bus.matching;

import dev.switchboard.bus.event.Action;
import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.event.MechanismPath;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Chooses who receives each event of one transaction. It remembers its choices, so a one-shot
 * registration fires only once and the rra rotation advances within the transaction.
 */
public final class ReceiverSelection {
  private final Map<MechanismPath, List<Match>> matches;
  private final RandomGenerator random;
  private final Map<UUID, Set<String>> neededLocks = new HashMap<>();
  private final Set<UUID> firedOneShots = new HashSet<>();
  private final Map<UUID, Long> newRotations = new HashMap<>();

  /** A registration that fires, with the event that it receives and that event's index. */
  public record Receiver(Match match, Event event, int eventIndex) {
    public FiredRegistration fired(@Nullable Action action) {
      return new FiredRegistration(
          match.registration(),
          match.name(),
          eventIndex,
          match.shape().marks(),
          match.once(),
          match.trigger() instanceof Trigger.ToWebhook,
          match.trigger() instanceof Trigger.ToTopic topic ? topic.name() : null,
          action == null ? null : action.stubref(),
          action == null ? null : action.actionName(),
          action == null ? null : action.id());
    }
  }

  public ReceiverSelection(Map<MechanismPath, List<Match>> matches) {
    this(matches, ThreadLocalRandom.current());
  }

  ReceiverSelection(Map<MechanismPath, List<Match>> matches, RandomGenerator random) {
    this.matches = matches;
    this.random = random;
  }

  /**
   * Chooses the receivers of one publication's events. A registration that wins several of them
   * fires once, for the first. A one-shot stays a candidate until the last of these events, because
   * otherwise the next best registration would also fire for the same publication.
   */
  public List<Receiver> choose(List<Event> events) {
    if (matches.isEmpty()) {
      return List.of();
    }
    Map<UUID, Receiver> receivers = new LinkedHashMap<>();
    for (int i = 0; i < events.size(); i++) {
      Event event = events.get(i);
      List<Match> candidates = candidates(MechanismPath.of(event));
      if (event.mechanism() == Mechanism.RRA && candidates.size() > 1) {
        candidates.forEach(candidate -> needLock(candidate, event));
      }
      for (Match winner : winners(event.mechanism(), candidates)) {
        receivers.putIfAbsent(winner.registration(), new Receiver(winner, event, i));
      }
    }
    for (Receiver receiver : receivers.values()) {
      if (receiver.match().once()) {
        firedOneShots.add(receiver.match().registration());
        needLock(receiver.match(), receiver.event());
      }
    }
    return List.copyOf(receivers.values());
  }

  public List<Match> winners(MechanismPath event) {
    return winners(event.mechanism(), candidates(event));
  }

  private List<Match> candidates(MechanismPath event) {
    Map<UUID, Match> best = Match.bestOfEachRegistration(matches.getOrDefault(event, List.of()));
    best.keySet().removeAll(firedOneShots);
    return List.copyOf(best.values());
  }

  private List<Match> winners(Mechanism mechanism, List<Match> candidates) {
    // A sole candidate keeps its place in the rotation. If it moved to the back, frequent events
    // that only it matches would make it lose every event that it competes for.
    if (candidates.size() <= 1) {
      return candidates;
    }
    return switch (mechanism) {
      case EVT -> candidates;
      case CBH -> List.of(Collections.min(candidates, Match.BEST_FIRST));
      case RRA -> List.of(rotate(candidates));
      case RND -> List.of(draw(candidates));
    };
  }

  /**
   * Returns the registrations that must be locked for the choices to hold, each with the keys of
   * the events that depend on it.
   */
  Map<UUID, Set<String>> neededLocks() {
    return neededLocks;
  }

  Set<UUID> firedOneShots() {
    return firedOneShots;
  }

  Map<UUID, Long> newRotations() {
    return newRotations;
  }

  private void needLock(Match match, Event event) {
    neededLocks.computeIfAbsent(match.registration(), id -> new HashSet<>()).add(event.key());
  }

  /** It sorts first, so that the result does not depend on the order in which rows were read. */
  private Match draw(List<Match> candidates) {
    List<Match> sorted = candidates.stream().sorted(Match.BEST_FIRST).toList();
    return sorted.get(random.nextInt(sorted.size()));
  }

  /** Picks the candidate that has waited longest, and moves it behind the others. */
  private Match rotate(List<Match> candidates) {
    Comparator<Match> order =
        Comparator.comparingLong(this::rotation).thenComparingLong(Match::version);
    Match next = Collections.min(candidates, order);
    newRotations.put(next.registration(), rotation(Collections.max(candidates, order)) + 1);
    return next;
  }

  private long rotation(Match match) {
    return newRotations.getOrDefault(match.registration(), match.rotation());
  }
}
