package dev.switchboard.outbound.dispatch;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Finds the conversation that makes a profile's claims fail, and leaves it out of them for a while.
 * After a failure, the conversations of that claim are taken one at a time.
 */
final class ClaimIsolation {
  private static final Duration LEFT_OUT_FOR = Duration.ofSeconds(5);

  private final Map<UUID, Long> leftOutUntil = new HashMap<>();
  private List<UUID> taken = List.of();
  private int singleClaims;

  /** Begins a claim, and returns how many conversations it may take. */
  int begin(int limit) {
    taken = List.of();
    leftOutUntil.values().removeIf(until -> System.nanoTime() - until >= 0);
    return singleClaims > 0 ? 1 : limit;
  }

  List<UUID> leftOut() {
    return List.copyOf(leftOutUntil.keySet());
  }

  void took(List<UUID> conversations) {
    taken = conversations;
  }

  void succeeded() {
    singleClaims = taken.isEmpty() ? 0 : Math.max(0, singleClaims - 1);
  }

  /** Returns false if the claim failed before it had any conversation. */
  boolean failed() {
    if (taken.size() == 1) {
      leftOutUntil.put(taken.get(0), System.nanoTime() + LEFT_OUT_FOR.toNanos());
    }
    singleClaims = taken.size() > 1 ? taken.size() : 0;
    return !taken.isEmpty();
  }
}
