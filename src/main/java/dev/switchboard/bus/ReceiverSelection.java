package dev.switchboard.bus;

import dev.switchboard.bus.pattern.PatternShape;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * Chooses who receives each event of one transaction, in order, so that each choice sees the
 * one-shots and turns that the earlier ones used.
 */
public final class ReceiverSelection {
  private static final Comparator<Match> BEST_FIRST =
      Comparator.comparing(Match::shape, PatternShape.MOST_SPECIFIC_FIRST)
          .thenComparing(Comparator.comparingLong(Match::version).reversed());

  private final RandomGenerator random;
  private final Set<UUID> usedUp = new HashSet<>();
  private final Map<UUID, Long> turns = new HashMap<>();

  record Firing(Match match, Event event) {}

  public ReceiverSelection(RandomGenerator random) {
    this.random = random;
  }

  /**
   * Each event has its own winners, and a registration fires with the first event that it wins. A
   * one-shot is used up only afterwards, or its second win would fall to the next best.
   */
  List<Firing> choose(List<Event> ofOneMessage, Function<Event, List<Match>> matches) {
    Map<UUID, Firing> firings = new LinkedHashMap<>();
    for (Event event : ofOneMessage) {
      for (Match winner : winners(event.mechanism(), matches.apply(event))) {
        firings.putIfAbsent(winner.registration(), new Firing(winner, event));
      }
    }
    for (Firing firing : firings.values()) {
      if (firing.match().once()) {
        usedUp.add(firing.match().registration());
      }
    }
    return List.copyOf(firings.values());
  }

  public List<Match> winners(Mechanism mechanism, List<Match> matches) {
    // A registration with several matching patterns stands once, with its best.
    Map<UUID, Match> best = new LinkedHashMap<>();
    for (Match match : matches) {
      if (!usedUp.contains(match.registration())) {
        best.merge(match.registration(), match, BinaryOperator.minBy(BEST_FIRST));
      }
    }
    List<Match> live = List.copyOf(best.values());
    if (live.isEmpty()) {
      return live;
    }
    return switch (mechanism) {
      case EVT -> live;
      case CBH -> List.of(Collections.min(live, BEST_FIRST));
      // Where there is no choice it costs no turn, or a busy path would starve a shared one.
      case RRA -> live.size() == 1 ? live : List.of(takeTurn(live));
      case RND -> List.of(live.get(random.nextInt(live.size())));
    };
  }

  Set<UUID> usedUp() {
    return usedUp;
  }

  Map<UUID, Long> turns() {
    return turns;
  }

  /** The longest waiting goes to the back, which stays even as registrations come and go. */
  private Match takeTurn(List<Match> pool) {
    Comparator<Match> queue =
        Comparator.comparingLong(this::turn).thenComparingLong(Match::version);
    Match next = Collections.min(pool, queue);
    turns.put(next.registration(), turn(Collections.max(pool, queue)) + 1);
    return next;
  }

  private long turn(Match match) {
    return turns.getOrDefault(match.registration(), match.turn());
  }
}
