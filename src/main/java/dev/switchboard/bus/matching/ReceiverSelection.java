package dev.switchboard.bus.matching;

import dev.switchboard.bus.event.Action;
import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.FiredRegistration;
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
import org.jspecify.annotations.Nullable;

/**
 * Chooses who receives each event of one transaction. It remembers its choices, so a one-shot
 * registration fires only once and the rra rotation advances within the transaction.
 */
public final class ReceiverSelection {
  private final Map<MechanismPath, List<Match>> matches;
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
    this.matches = matches;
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
      for (Match winner : winners(MechanismPath.of(events.get(i)))) {
        receivers.putIfAbsent(winner.registration(), new Receiver(winner, events.get(i), i));
      }
    }
    for (Receiver receiver : receivers.values()) {
      if (receiver.match().once()) {
        firedOneShots.add(receiver.match().registration());
      }
    }
    return List.copyOf(receivers.values());
  }

  public List<Match> winners(MechanismPath event) {
    Map<UUID, Match> best = Match.bestOfEachRegistration(matches.getOrDefault(event, List.of()));
    best.keySet().removeAll(firedOneShots);
    List<Match> candidates = List.copyOf(best.values());
    // A sole candidate keeps its place in the rotation. If it moved to the back, frequent events
    // that only it matches would make it lose every event that it competes for.
    if (candidates.size() <= 1) {
      return candidates;
    }
    return switch (event.mechanism()) {
      case EVT -> candidates;
      case CBH -> List.of(Collections.min(candidates, Match.BEST_FIRST));
      case RRA -> List.of(rotate(candidates));
      case RND -> List.of(candidates.get(ThreadLocalRandom.current().nextInt(candidates.size())));
    };
  }

  Set<UUID> firedOneShots() {
    return firedOneShots;
  }

  Map<UUID, Long> newRotations() {
    return newRotations;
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
