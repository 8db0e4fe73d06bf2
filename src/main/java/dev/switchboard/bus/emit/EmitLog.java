package dev.switchboard.bus.emit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.EventLog;
import dev.switchboard.bus.event.MechanismPath;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.RawJson;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores the events that clients emit, so that they can be replayed. It uses plain SQL because the
 * transactions that publish have no Hibernate session.
 */
@Singleton
final class EmitLog implements EventLog {
  /** An emit has at most 128 events, so their ids differ from its own only in these bits. */
  private static final long EVENT_INDEX_BITS = 0xFF;

  List<Event> append(
      Sql sql, Instant now, List<MechanismPath> paths, @Nullable String key, RawJson body) {
    UUID id = Ids.next(now);
    String insert =
        "insert into emit_log (id, emitted_at, record_key, path_strings, event_body) values (?, ?,"
            + " ?, ?, ?)";
    sql.update(insert, id, now, key, Column.text(paths, MechanismPath::format), body.text());
    return events(id, now, paths, key, body);
  }

  @Override
  public List<LoggedPublication> page(Sql sql, UUID after, UUID before) {
    return sql.query(
        PAGE.formatted("emitted_at, record_key, path_strings", "emit_log"),
        EmitLog::read,
        after,
        before);
  }

  /** An emit is never erased, so nothing needs to be locked. */
  @Override
  public Optional<Origin> lockOrigin(Sql sql, UUID event) {
    long high = event.getMostSignificantBits();
    long low = event.getLeastSignificantBits();
    return sql.queryFirst(
        "select from emit_log where id between ? and ?",
        row -> new Origin.Locked(null),
        new UUID(high, low & ~EVENT_INDEX_BITS),
        new UUID(high, low | EVENT_INDEX_BITS));
  }

  private static LoggedPublication read(ResultSet row) throws SQLException {
    UUID id = row.getObject("id", UUID.class);
    Instant time = requireNonNull(Sql.instant(row, "emitted_at"));
    String[] pathStrings = (String[]) row.getArray("path_strings").getArray();
    List<MechanismPath> paths = Stream.of(pathStrings).map(MechanismPath::parse).toList();
    RawJson body = new RawJson(row.getString("event_body"));
    return new LoggedPublication(
        id, time, events(id, time, paths, row.getString("record_key"), body));
  }

  private static List<Event> events(
      UUID id, Instant time, List<MechanismPath> paths, @Nullable String key, RawJson body) {
    List<Event> events = new ArrayList<>();
    for (MechanismPath each : paths) {
      UUID eventId = Ids.recordOf(id, events.size());
      String eventKey = requireNonNullElse(key, each.path());
      events.add(new Event(eventId, each.mechanism(), time, each.path(), eventKey, body));
    }
    return events;
  }
}
