package dev.switchboard.bus.event;

import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A log from which a replay can rebuild events exactly as they were first published. */
public interface EventLog {
  /**
   * Selects at most 500 rows and about 4 MB, with ids between its two parameters. An implementation
   * formats it with the other columns that it reads, and its table's name.
   */
  String PAGE =
      """
      select * from (
        select id, event_body, %s,
          sum(octet_length(event_body)) over (order by id rows unbounded preceding) - octet_length(event_body) as bytes_before
        from %s where id > ? and id < ? and event_body is not null
        order by id limit 500) as page
      where bytes_before < 4194304 order by id
      """;

  /** The ids of all logs sort by time, so that a replay can merge the logs. */
  record LoggedPublication(UUID id, Instant acceptedAt, List<Event> events) {}

  /** The entry that published an event. */
  sealed interface Origin {
    /** The entry cannot be erased, nor its conversation merged, until the transaction ends. */
    record Locked(@Nullable UUID conversation) implements Origin {}

    /** Another transaction holds the entry or its conversation. */
    record Busy() implements Origin {}
  }

  /** Returns empty if this log has no entry for the event. It never waits for a lock. */
  Optional<Origin> lockOrigin(Sql sql, UUID event);

  /** Returns the first page of entries between the two ids, or an empty list if there are none. */
  List<LoggedPublication> page(Sql sql, UUID after, UUID before);
}
