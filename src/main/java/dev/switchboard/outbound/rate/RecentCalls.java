package dev.switchboard.outbound.rate;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The calls that a profile started in the last second, which catching up must not crowd. */
public record RecentCalls(List<Round> rounds) {
  static final RecentCalls NONE = new RecentCalls(List.of());

  private static final long WINDOW_MILLIS = 1_000;

  record Round(long at, int calls) {}

  public int count(Instant now) {
    return within(now).mapToInt(Round::calls).sum();
  }

  /** Until the oldest of them is a second old. */
  public Duration untilFewer(Instant now) {
    return Duration.ofMillis(
        within(now)
            .findFirst()
            .map(oldest -> oldest.at() + WINDOW_MILLIS - now.toEpochMilli())
            .orElse(0L));
  }

  public RecentCalls plus(int calls, Instant now) {
    return calls == 0
        ? this
        : new RecentCalls(
            Stream.concat(within(now), Stream.of(new Round(now.toEpochMilli(), calls))).toList());
  }

  private Stream<Round> within(Instant now) {
    return rounds.stream().filter(round -> round.at() + WINDOW_MILLIS > now.toEpochMilli());
  }
}
