package dev.switchboard.bus.webhook;

import dev.switchboard.bus.webhook.NewDelivery.FailedAction;
import dev.switchboard.bus.webhook.NewDelivery.Webhook;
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

/**
 * Adds, retries and erases deliveries in the caller's transaction. The SQL is set-based because the
 * intake runs it for each batch.
 */
@Singleton
public final class DeliveryQueue {

  public void append(Sql sql, Instant now, List<NewDelivery> rows) {
    List<NewDelivery.Target> targets = rows.stream().map(NewDelivery::target).toList();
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
        Column.text(targets, target -> target instanceof Webhook to ? to.url() : null),
        Column.text(targets, target -> target instanceof Webhook to ? to.encryptedSecret() : null),
        Column.text(targets, target -> target instanceof FailedAction to ? to.template() : null),
        Column.text(
            targets,
            target ->
                target instanceof FailedAction failed
                    ? Json.write(List.of(new DeliveryAttempt(now, null, failed.reason())))
                    : "[]"));
  }

  /**
   * Creates the lanes that are missing, and key-share locks all of them until the commit. Otherwise
   * the dispatcher, which cannot see this transaction's deliveries yet, could delete a lane as
   * empty. The lock does not block leasing.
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
      sql.queryIds(
              "select id from delivery_lane where id = any (?) for key share",
              Column.uuid(missing.keySet()))
          .forEach(missing::remove);
    }
  }

  /** Restarts the retry schedule of a delivery that is pending or dead. */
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

  /** Deletes these events' deliveries. A pending one is only marked, and deleted once finished. */
  public void eraseEvents(Sql sql, List<UUID> events) {
    Column ids = Column.uuid(events);
    sql.update(
        "update delivery set erased = true where status = 'pending' and event_id = any (?)", ids);
    sql.update("delete from delivery where status <> 'pending' and event_id = any (?)", ids);
  }
}
