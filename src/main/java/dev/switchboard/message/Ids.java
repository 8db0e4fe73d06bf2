package dev.switchboard.message;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Generates version 7 UUIDs, which sort by time, so that indexes on them grow at one end. They can
 * be guessed, so they must not serve as secrets.
 */
public final class Ids {
  /** Sorts as PostgreSQL does, whereas {@link UUID#compareTo} compares signed halves. */
  public static final Comparator<UUID> ORDER =
      Comparator.comparing(UUID::getMostSignificantBits, Long::compareUnsigned)
          .thenComparing(UUID::getLeastSignificantBits, Long::compareUnsigned);

  public static final UUID ABOVE_ALL = new UUID(-1, -1);

  /** The time in an id can be a little later than the timestamp of its row. */
  private static final Duration MAX_CLOCK_LEAD = Duration.ofMinutes(1);

  private static final int COUNTER_BITS = 12;
  private static final long VARIANT = 0x8000_0000_0000_0000L;
  private static final AtomicLong lastTick = new AtomicLong();

  private Ids() {}

  /** Returns an id that is higher than every id this node has generated. */
  public static UUID next(Instant now) {
    long tick =
        lastTick.accumulateAndGet(
            now.toEpochMilli() << COUNTER_BITS, (last, earliest) -> Math.max(last + 1, earliest));
    long high = ((tick >>> COUNTER_BITS) << 16) | 0x7000 | (tick & 0xFFF);
    return new UUID(high, VARIANT | (ThreadLocalRandom.current().nextLong() >>> 2));
  }

  /** Returns a lower bound for the ids generated at or after this time. */
  public static UUID lowestAt(Instant time) {
    return new UUID(Math.max(0, time.toEpochMilli()) << 16, 0);
  }

  /** Returns an upper bound for the ids of the rows that are dated before this time. */
  public static UUID aboveRowsBefore(Instant time) {
    return lowestAt(time.plus(MAX_CLOCK_LEAD));
  }

  /** Derives the id of a message's nth Kafka record, so that the log need not store it. */
  public static UUID recordOf(UUID messageId, int index) {
    return new UUID(
        messageId.getMostSignificantBits(), messageId.getLeastSignificantBits() ^ (index + 1));
  }

  /**
   * Returns the ids of a message's events, of which there are at most two. The derivation is
   * symmetric: given an event's id, the result contains its message's id.
   */
  public static List<UUID> eventsOf(UUID messageId) {
    return List.of(recordOf(messageId, 0), recordOf(messageId, 1));
  }
}
