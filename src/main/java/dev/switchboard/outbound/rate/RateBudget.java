package dev.switchboard.outbound.rate;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import java.time.Duration;
import java.time.Instant;

/**
 * Decides how much of a profile's rate one claim may use. Calls are spaced evenly, and a part that
 * costs more than one unit delays the next call accordingly.
 */
public final class RateBudget {
  /** After a stall, a profile makes up for this much lost time and no more. */
  private static final Duration CATCH_UP = Duration.ofMillis(100);

  /** The rate stays a little under the limit, because calls arrive less evenly than they leave. */
  private static final double SHARE_OF_RATE = 0.985;

  private final RecentCalls recent;
  private final Instant now;
  private final Duration interval;
  private final int allowed;
  private Instant nextSlot;
  private int spent;

  public RateBudget(SendRates.Rate rate, int perSecond, Instant now) {
    this.recent = rate.recent();
    this.now = now;
    this.interval = Duration.ofNanos(1 + (long) (1e9 / SHARE_OF_RATE / perSecond));
    this.allowed = perSecond - recent.count(now);
    this.nextSlot = later(rate.nextSlot(), recent.count(now) == 0 ? now : now.minus(CATCH_UP));
  }

  /** Returns how many calls may start now, if each costs one unit. */
  public long available() {
    return nextSlot.isAfter(now)
        ? 0
        : Math.max(
            0, Math.min(allowed - spent, Duration.between(nextSlot, now).dividedBy(interval) + 1));
  }

  /** Charges a call to the budget. Returns false if the budget was already used up. */
  public boolean trySpend(int cost, Instant dueAt) {
    if (available() == 0) {
      return false;
    }
    // The time before the call was due earns no credit, so an idle profile starts without a burst.
    nextSlot = later(nextSlot, dueAt).plus(interval.multipliedBy(cost));
    spent += cost;
    return true;
  }

  /** Returns how long to wait before claiming again. */
  public Duration delay() {
    if (nextSlot.isAfter(now)) {
      return Duration.between(now, nextSlot);
    }
    return allowed > 0 ? Duration.ZERO : recent.untilFewer(now);
  }

  /** Stores what was spent. The caller holds the lock on the rate row. */
  public void write(Sql sql, ProfileId profile) {
    if (spent > 0) {
      sql.update(
          "update send_rate set next_slot = ?, recent_calls = ? where channel = ? and profile = ?",
          nextSlot,
          Json.write(recent.plus(spent, now)),
          profile.channel(),
          profile.name());
    }
  }

  private static Instant later(Instant one, Instant other) {
    return one.isAfter(other) ? one : other;
  }
}
