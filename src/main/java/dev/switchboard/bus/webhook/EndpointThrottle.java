package dev.switchboard.bus.webhook;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.LongSupplier;

/**
 * Lowers the number of concurrent calls to a URL that says it is overloaded. Each such answer
 * halves the number, down to one, and each success adds one back. Only one thread may use it.
 */
final class EndpointThrottle {
  static final Duration FORGET_AFTER = Duration.ofMinutes(5);

  private static final Set<Integer> OVERLOADED = Set.of(429, 502, 504);

  private record Limit(int calls, long loweredAt) {}

  private final int maxCalls;
  private final LongSupplier nanoClock;
  private final Map<UUID, Limit> limits = new HashMap<>();

  EndpointThrottle(int maxCalls, LongSupplier nanoClock) {
    this.maxCalls = maxCalls;
    this.nanoClock = nanoClock;
  }

  int callsFor(UUID url) {
    Limit limit = limits.get(url);
    return limit == null ? maxCalls : limit.calls();
  }

  void answered(UUID url, int status) {
    if (OVERLOADED.contains(status)) {
      limits.put(url, new Limit(Math.max(1, callsFor(url) / 2), nanoClock.getAsLong()));
    } else if (status / 100 == 2) {
      limits.computeIfPresent(
          url,
          (same, limit) ->
              limit.calls() + 1 < maxCalls
                  ? new Limit(limit.calls() + 1, limit.loweredAt())
                  : null);
    }
  }

  void forgetOld() {
    long now = nanoClock.getAsLong();
    limits.values().removeIf(limit -> now - limit.loweredAt() > FORGET_AFTER.toNanos());
  }
}
