package dev.switchboard.inbound.log;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.EventLog;
import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.RawJson;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Rebuilds the events that the logged items published, so that they can be replayed. */
@Singleton
final class LoggedEvents implements EventLog {
  @Override
  public List<LoggedPublication> page(Sql sql, UUID after, UUID before) {
    String columns = "channel, profile, peer, mechanism, paths, received_at, routed_at";
    return sql.query(PAGE.formatted(columns, "message_log"), LoggedEvents::read, after, before);
  }

  /** While a merge is still moving the entry, an erasure would lock the survivor. */
  @Override
  public Optional<Origin> lockOrigin(Sql sql, UUID event) {
    return sql.queryFirst(
        """
        select owner.id as conversation_id,
          exists (select from message_log where id = entry.id for share skip locked)
          and (not exists (select from conversation where id = owner.id)
            or exists (select from conversation where id = owner.id for share skip locked)) as locked
        from message_log as entry, lateral (
          select coalesce((select survivor_id from absorbed_conversation where id = entry.conversation_id), entry.conversation_id) as id) as owner
        where entry.id = any (?)
        """,
        row ->
            row.getBoolean("locked")
                ? new Origin.Locked(row.getObject("conversation_id", UUID.class))
                : new Origin.Busy(),
        Column.uuid(Ids.eventsOf(event)));
  }

  private static LoggedPublication read(ResultSet row) throws SQLException {
    UUID id = row.getObject("id", UUID.class);
    ProfileId profile = new ProfileId(row.getString("channel"), row.getString("profile"));
    String peer = row.getString("peer");
    RawJson body = new RawJson(row.getString("event_body"));
    List<Event> events = new ArrayList<>();
    for (String path : (String[]) row.getArray("paths").getArray()) {
      events.add(
          new Event(
              Ids.recordOf(id, events.size()),
              Mechanism.of(row.getString("mechanism")),
              requireNonNull(Sql.instant(row, "routed_at")),
              path,
              peer == null ? profile.key() : profile.conversationKey(peer),
              body));
    }
    return new LoggedPublication(id, requireNonNull(Sql.instant(row, "received_at")), events);
  }
}
