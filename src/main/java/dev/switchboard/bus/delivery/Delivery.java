package dev.switchboard.bus.delivery;

import dev.switchboard.bus.webhook.Attempt;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A webhook's delivery, or the dead letter of a template.
 *
 * @param nextAttemptAt when its conversation is next tried; an earlier delivery may go first
 * @param event only when one delivery is read, and only until it is delivered
 */
public record Delivery(
    UUID id,
    UUID registration,
    UUID eventId,
    String path,
    String key,
    String trigger,
    @Nullable String url,
    String status,
    List<Attempt> attempts,
    @Nullable Instant nextAttemptAt,
    @Nullable UUID replayId,
    @Nullable RawJson event) {

  /** Formatted with the expression for the event, and the conditions. */
  static final String SELECT =
      """
      select id, registration_id, event_id, path, record_key, webhook_url, status, attempts, replay_id, %s as event,
        (select due_at from delivery_lane where id = lane and status = 'pending' and lease is null) as due_at
      from delivery where %s
      """;

  /** Oldest first. */
  public static List<Delivery> ofEvents(Sql sql, List<UUID> events, int limit) {
    return sql.query(
        "with found as materialized ("
            + SELECT.formatted("null", "event_id = any (?)")
            + ") select * from found order by id limit ?",
        Delivery::read,
        Column.uuid(events),
        limit);
  }

  static Delivery read(ResultSet row) throws SQLException {
    String url = row.getString("webhook_url");
    String event = row.getString("event");
    return new Delivery(
        row.getObject("id", UUID.class),
        row.getObject("registration_id", UUID.class),
        row.getObject("event_id", UUID.class),
        row.getString("path"),
        row.getString("record_key"),
        url == null ? "stubaction" : "webhook",
        url,
        row.getString("status"),
        List.of(Json.read(row.getString("attempts"), Attempt[].class)),
        Sql.instant(row, "due_at"),
        row.getObject("replay_id", UUID.class),
        event == null ? null : new RawJson(event));
  }
}
