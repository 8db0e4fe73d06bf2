package dev.switchboard.outbound.rate;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** What a profile has spent in the last second, so that catching up cannot exceed its rate. */
public record RecentCalls(@JsonProperty("rounds") List<Spending> claims) {
  static final RecentCalls NONE = new RecentCalls(List.of());

  private static final long WINDOW_MILLIS = 1_000;

  record Spending(long at, @JsonProperty("calls") int units) {}

  int count(Instant now) {
    return within(now).mapToInt(Spending::units).sum();
  }

  /** Returns the time until the oldest claim is a second old. */
  Duration untilFewer(Instant now) {
    return Duration.ofMillis(
        within(now)
            .findFirst()
            .map(oldest -> oldest.at() + WINDOW_MILLIS - now.toEpochMilli())
            .orElse(0L));
  }

  RecentCalls plus(int units, Instant now) {
    Spending latest = new Spending(now.toEpochMilli(), units);
    return new RecentCalls(Stream.concat(within(now), Stream.of(latest)).toList());
  }

  private Stream<Spending> within(Instant now) {
    return claims.stream().filter(claim -> claim.at() + WINDOW_MILLIS > now.toEpochMilli());
  }
}
