package dev.switchboard.bus.emit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.Event;
import dev.switchboard.bus.EventLog;
import dev.switchboard.bus.MechanismPath;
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
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps what was emitted, so that it can be replayed. */
@Singleton
final class EmitLog implements EventLog {
  List<Event> append(
      Sql sql, Instant now, List<MechanismPath> addresses, @Nullable String key, RawJson body) {
    UUID id = Ids.next(now);
    sql.update(
        "insert into emit_log (id, emitted_at, record_key, path_strings, event_body) values (?, ?,"
            + " ?, ?, ?)",
        id,
        now,
        key,
        Column.text(addresses, MechanismPath::written),
        body.text());
    return events(id, now, addresses, key, body);
  }

  @Override
  public List<Entry> page(Sql sql, UUID after, UUID before) {
    return sql.query(PAGE.formatted("emit_log"), EmitLog::read, after, before);
  }

  private static Entry read(ResultSet row) throws SQLException {
    UUID id = row.getObject("id", UUID.class);
    Instant time = requireNonNull(Sql.instant(row, "emitted_at"));
    List<MechanismPath> addresses =
        Stream.of((String[]) row.getArray("path_strings").getArray())
            .map(MechanismPath::parse)
            .toList();
    RawJson body = new RawJson(row.getString("event_body"));
    return new Entry(id, time, events(id, time, addresses, row.getString("record_key"), body));
  }

  private static List<Event> events(
      UUID id, Instant time, List<MechanismPath> addresses, @Nullable String key, RawJson body) {
    List<Event> events = new ArrayList<>();
    for (MechanismPath address : addresses) {
      events.add(
          new Event(
              Ids.recordOf(id, events.size()),
              address.mechanism(),
              time,
              address.path(),
              requireNonNullElse(key, address.path()),
              body));
    }
    return events;
  }
}
