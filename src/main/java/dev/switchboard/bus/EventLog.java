package dev.switchboard.bus;

import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** A log from which events can be made again, just as they were first published. */
public interface EventLog {
  /**
   * The rows of a page: those after an id and before another, at most 500 and about 4 MB. It is
   * formatted with the table's name.
   */
  String PAGE =
      """
      select * from (
        select *, sum(octet_length(event_body)) over (order by id rows unbounded preceding) - octet_length(event_body) as bytes_before
        from %s where id > ? and id < ? and event_body is not null
        order by id limit 500) as page
      where bytes_before < 4194304 order by id
      """;

  /** The id sorts by time, as {@link dev.switchboard.message.Ids} makes it. */
  record Entry(UUID id, Instant acceptedAt, List<Event> events) {}

  /** The next entries by id; empty only at the end. */
  List<Entry> page(Sql sql, UUID after, UUID before);
}
