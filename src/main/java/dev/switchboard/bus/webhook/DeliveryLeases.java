package dev.switchboard.bus.webhook;

import static java.util.Objects.requireNonNull;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.lease.HeldLease;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The statements with which the dispatcher leases lanes and stores results. They never wait for a
 * lock, so the dispatcher cannot deadlock with the intake or be stalled by a frozen node. While a
 * lane is leased, its {@code due_at} is the expiry and its {@code lease} is the holder token.
 */
final class DeliveryLeases {
  private static final int BATCH_SIZE = 64;

  /** The oldest pending delivery of a lane that this node has leased. */
  record LeasedDelivery(
      UUID lane,
      UUID holder,
      UUID server,
      UUID endpoint,
      UUID id,
      UUID registration,
      int failures,
      Instant queuedAt,
      @Nullable UUID replayId,
      String url,
      String encryptedSecret,
      String event) {
    EndpointBulkheads.Demand demand() {
      return new EndpointBulkheads.Demand(server, endpoint, event.length());
    }
  }

  /** A finished attempt, the delivery's new status, and the delay before the lane is due again. */
  record FinishedAttempt(
      LeasedDelivery delivery, DeliveryAttempt attempt, String status, Duration delay) {}

  /** The deliveries that were leased, and whether the caller should claim again at once. */
  record ClaimedBatch(List<LeasedDelivery> deliveries, boolean mayHaveMore) {
    static final ClaimedBatch NONE = new ClaimedBatch(List.of(), /* mayHaveMore= */ false);
  }

  private record DueLane(UUID lane, EndpointBulkheads.Demand demand) {}

  private final Sql sql;
  private final Instant now;

  DeliveryLeases(Sql sql, Instant now) {
    this.sql = sql;
    this.now = now;
  }

  /** Leases the lanes that have been due longest, as far as the bulkheads have room. */
  ClaimedBatch claim(EndpointBulkheads bulkheads) {
    List<DueLane> due = bulkheads.isFull() ? List.of() : due(bulkheads);
    List<UUID> admitted =
        due.stream().filter(lane -> bulkheads.admit(lane.demand())).map(DueLane::lane).toList();
    if (admitted.isEmpty()) {
      return ClaimedBatch.NONE;
    }
    List<UUID> lanes =
        new ArrayList<>(
            sql.queryIds(
                """
                update delivery_lane set lease = ?, due_at = ? where id = any (array(
                  select lane.id from unnest(?) as wanted (id) cross join lateral (
                    select id, due_at from delivery_lane where id = wanted.id offset 0 for no key update skip locked) as lane
                  where lane.due_at <= ?))
                returning id
                """,
                Ids.next(now),
                now.plus(HeldLease.TERM),
                Column.uuid(admitted),
                now));
    List<LeasedDelivery> deliveries = oldestPending(lanes);
    deliveries.forEach(delivery -> lanes.remove(delivery.lane()));
    // The remaining lanes had no pending delivery, so they are deleted or released.
    if (!lanes.isEmpty()) {
      deleteIfEmpty(lanes);
      sql.update(
          "update delivery_lane set lease = null, due_at = ? where id = any (?)",
          now,
          Column.uuid(lanes));
    }
    return new ClaimedBatch(deliveries, !deliveries.isEmpty() && due.size() == BATCH_SIZE);
  }

  /** Reads the index once for each server, so that one server's backlog cannot hide the others. */
  private List<DueLane> due(EndpointBulkheads bulkheads) {
    return sql.query(
        """
        with recursive servers (server) as (
          (select server from delivery_lane order by server limit 1)
          union all
          select (select server from delivery_lane where server > servers.server order by server limit 1)
          from servers where server is not null),
        due as (
          select lane.* from servers cross join lateral (
            select id, server, endpoint, due_at from delivery_lane
            where server = servers.server and due_at <= ? and endpoint <> all (?)
            order by due_at limit ?) as lane
          where servers.server <> all (?) and servers.server is not null
          order by lane.due_at limit ?)
        select due.*, (select octet_length(event) from delivery
                       where lane = due.id and status = 'pending' order by position limit 1) as size
        from due order by due_at
        """,
        row ->
            new DueLane(
                row.getObject("id", UUID.class),
                new EndpointBulkheads.Demand(
                    row.getObject("server", UUID.class),
                    row.getObject("endpoint", UUID.class),
                    row.getLong("size"))),
        now,
        Column.uuid(bulkheads.fullUrls()),
        BATCH_SIZE,
        Column.uuid(bulkheads.fullServers()),
        BATCH_SIZE);
  }

  List<HeldLease<LeasedDelivery>> renew(List<HeldLease<LeasedDelivery>> due) {
    Set<UUID> ours = lockIfStillLeased(due.stream().map(HeldLease::claim).toList());
    sql.update(
        "update delivery_lane set due_at = ? where id = any (?)",
        now.plus(HeldLease.TERM),
        Column.uuid(ours));
    return due.stream().filter(lease -> ours.contains(lease.claim().lane())).toList();
  }

  /** Returns the results that it stored. It skips a lane that is locked or no longer leased. */
  List<FinishedAttempt> store(List<FinishedAttempt> results) {
    Set<UUID> ours = lockIfStillLeased(results.stream().map(FinishedAttempt::delivery).toList());
    List<FinishedAttempt> rows =
        results.stream().filter(row -> ours.contains(row.delivery().lane())).toList();
    // The secret is copied from the registration again, because a key rotation may have changed it.
    sql.update(
        """
        update delivery set status = new.status, failures = failures + 1, webhook_url = new.url,
          attempts = attempts || new.attempt::jsonb,
          event = case when new.status <> 'delivered' then event end,
          webhook_secret = case when new.status <> 'delivered' then coalesce(
            (select webhook_secret from registration where id = delivery.registration_id), webhook_secret) end
        from unnest(?, ?, ?, ?) as new (id, status, attempt, url) where delivery.id = new.id
        """,
        Column.uuid(rows, row -> row.delivery().id()),
        Column.text(rows, FinishedAttempt::status),
        Column.text(rows, row -> Json.write(row.attempt())),
        Column.text(rows, row -> row.delivery().url()));
    deleteIfEmpty(ours);
    sql.update(
        """
        update delivery_lane set lease = null, server = new.server, endpoint = new.endpoint, due_at = new.due
        from unnest(?, ?, ?, ?) as new (id, server, endpoint, due) where delivery_lane.id = new.id
        """,
        Column.uuid(rows, row -> row.delivery().lane()),
        Column.uuid(rows, row -> EndpointBulkheads.serverOf(row.delivery().url())),
        Column.uuid(rows, row -> Fingerprint.of(row.delivery().url())),
        Column.time(rows, row -> now.plus(row.delay())));
    return rows;
  }

  /** A delivery uses its registration's current URL and secret, so a correction takes effect. */
  private List<LeasedDelivery> oldestPending(List<UUID> lanes) {
    return sql.query(
        """
        select head.lane, lane.lease, lane.server, lane.endpoint, head.id, head.registration_id,
          head.failures, head.queued_at, head.replay_id, head.event,
          coalesce(current.webhook_url, head.webhook_url) as url, coalesce(current.webhook_secret, head.webhook_secret) as secret
        from delivery_lane as lane
        cross join lateral (
          select id, delivery.lane, registration_id, failures, queued_at, replay_id, event, webhook_url, webhook_secret
          from delivery where delivery.lane = lane.id and status = 'pending' order by position limit 1) as head
        left join lateral (select webhook_url, webhook_secret from registration where id = head.registration_id offset 0) as current on true
        where lane.id = any (?)
        """,
        row ->
            new LeasedDelivery(
                row.getObject("lane", UUID.class),
                row.getObject("lease", UUID.class),
                row.getObject("server", UUID.class),
                row.getObject("endpoint", UUID.class),
                row.getObject("id", UUID.class),
                row.getObject("registration_id", UUID.class),
                row.getInt("failures"),
                requireNonNull(Sql.instant(row, "queued_at")),
                row.getObject("replay_id", UUID.class),
                row.getString("url"),
                row.getString("secret"),
                row.getString("event")),
        Column.uuid(lanes));
  }

  private Set<UUID> lockIfStillLeased(Collection<LeasedDelivery> deliveries) {
    return Set.copyOf(
        sql.queryIds(
            """
            select lane.id from unnest(?, ?) as held (id, lease) cross join lateral (
              select id from delivery_lane where id = held.id and lease = held.lease for no key update skip locked) as lane
            """,
            Column.uuid(deliveries, LeasedDelivery::lane),
            Column.uuid(deliveries, LeasedDelivery::holder)));
  }

  /** The delete is a second statement, so it sees every delivery committed before the lock. */
  private void deleteIfEmpty(Collection<UUID> lanes) {
    // A lane to which another transaction is adding is locked, and so it is kept.
    List<UUID> locked =
        sql.queryIds(
            "select id from delivery_lane where id = any (?) for update skip locked",
            Column.uuid(lanes));
    sql.update(
        """
        delete from delivery_lane as lane where id = any (?)
        and (select min(position) from delivery where delivery.lane = lane.id and status = 'pending') is null
        """,
        Column.uuid(locked));
  }
}
