package dev.switchboard.bus.webhook;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Puts deliveries into their lanes. The {@link WebhookDispatcher} takes them out. */
@Singleton
public final class DeliveryQueue {

  public void append(Sql sql, Instant now, List<NewDelivery> rows) {
    sql.update(
        """
        insert into delivery (id, lane, registration_id, event_id, record_key, path, replay_id, event, webhook_url, webhook_secret, stub_action, attempts, status, queued_at)
        select id, lane, registration, event_id, key, path, replay, event, url, secret, template, attempts::jsonb,
          case when url is null then 'dead' else 'pending' end, ?
        from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
          as new (id, lane, registration, event_id, key, path, replay, event, url, secret, template, attempts)
        """,
        now,
        Column.uuid(rows, NewDelivery::id),
        Column.uuid(rows, NewDelivery::lane),
        Column.uuid(rows, NewDelivery::registration),
        Column.uuid(rows, NewDelivery::eventId),
        Column.text(rows, NewDelivery::key),
        Column.text(rows, NewDelivery::path),
        Column.uuid(rows, NewDelivery::replayId),
        Column.text(rows, NewDelivery::event),
        Column.text(rows, row -> row.target() instanceof NewDelivery.Webhook to ? to.url() : null),
        Column.text(
            rows, row -> row.target() instanceof NewDelivery.Webhook to ? to.sealedSecret() : null),
        Column.text(
            rows,
            row -> row.target() instanceof NewDelivery.FailedAction to ? to.template() : null),
        Column.text(
            rows,
            row ->
                row.target() instanceof NewDelivery.FailedAction failed
                    ? Json.write(List.of(new Attempt(now, null, failed.reason())))
                    : "[]"));
  }

  /**
   * Makes sure that the lanes exist, and keeps them until the commit: else the courier, which
   * cannot yet see this transaction's deliveries, could close one as empty. That lock hinders
   * nothing else.
   */
  public void openLanes(Sql sql, Instant now, Map<UUID, String> urlByLane) {
    Map<UUID, String> missing = new HashMap<>(urlByLane);
    while (!missing.isEmpty()) {
      sql.update(
          """
          insert into delivery_lane (id, server, endpoint, due_at)
          select *, ? from unnest(?, ?, ?) order by 1 on conflict do nothing
          """,
          now,
          Column.uuid(missing.entrySet(), Map.Entry::getKey),
          Column.uuid(missing.entrySet(), lane -> EndpointBulkheads.serverOf(lane.getValue())),
          Column.uuid(missing.entrySet(), lane -> Fingerprint.of(lane.getValue())));
      sql.query(
              "select id from delivery_lane where id = any (?) for key share",
              row -> row.getObject(1, UUID.class),
              Column.uuid(missing.keySet()))
          .forEach(missing::remove);
    }
  }

  /** Gives an undelivered webhook its whole schedule again, starting now. */
  public void retry(Sql sql, Instant now, UUID delivery, UUID lane, String url) {
    openLanes(sql, now, Map.of(lane, url));
    sql.query("select from delivery_lane where id = ? for no key update", row -> true, lane);
    sql.update(
        "update delivery set status = 'pending', failures = 0, queued_at = ? where id = ? and"
            + " status <> 'delivered'",
        now,
        delivery);
    sql.update("update delivery_lane set due_at = ? where id = ? and lease is null", now, lane);
  }

  /** The events of a key that have deliveries. */
  public List<UUID> eventsOf(Sql sql, String key) {
    return sql.query(
        "select event_id from delivery where left(record_key, 256) = left(?, 256) and record_key ="
            + " ?",
        row -> row.getObject(1, UUID.class),
        key,
        key);
  }

  public void forgetMergedInto(Sql sql, UUID conversation) {
    forgetWhere(sql, "merged_into = ?", conversation);
  }

  /** Removes their dead letters and their history. What is pending goes once it has ended. */
  public void forgetEvents(Sql sql, List<UUID> events) {
    forgetWhere(sql, "event_id = any (?)", Column.uuid(events));
  }

  /** Notes whose the deliveries of an absorbed conversation have become. */
  public void merge(Sql sql, List<UUID> itsEvents, UUID absorbed, UUID survivor) {
    sql.update("update delivery set merged_into = ? where merged_into = ?", survivor, absorbed);
    sql.update(
        "update delivery set merged_into = ? where event_id = any (?)",
        survivor,
        Column.uuid(itsEvents));
  }

  private static void forgetWhere(Sql sql, String condition, Object... arguments) {
    sql.update(
        "update delivery set erased = true where status = 'pending' and " + condition, arguments);
    sql.update("delete from delivery where status <> 'pending' and " + condition, arguments);
  }
}
