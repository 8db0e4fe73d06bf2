package dev.switchboard.bus.webhook;

import static java.util.Objects.requireNonNull;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The courier's side of the queue. It never waits for a lock, so it cannot deadlock with the intake
 * or be stalled by a frozen node.
 */
final class DeliveryLeases {
  /** How soon another node takes over from one that died in mid-attempt. */
  static final Duration LEASE = Duration.ofSeconds(10);

  private static final int CLAIM_SIZE = 64;

  /** The head of a lane, leased to this node. */
  record Head(
      UUID lane,
      UUID lease,
      UUID server,
      UUID endpoint,
      UUID delivery,
      UUID registration,
      int failures,
      Instant queuedAt,
      @Nullable UUID replayId,
      String url,
      String sealedSecret,
      String event) {
    EndpointBulkheads.Demand demand() {
      return new EndpointBulkheads.Demand(server, endpoint, event.length());
    }
  }

  /** An attempt that has ended, and the delivery's status after it. */
  record Result(Head head, Attempt attempt, String status, Duration pause) {}

  /** The heads that were leased, and whether other lanes may be due and have room. */
  record Claim(List<Head> heads, boolean more) {
    static final Claim NONE = new Claim(List.of(), false);
  }

  private record Due(UUID lane, EndpointBulkheads.Demand demand) {}

  private final Sql sql;
  private final Instant now;

  DeliveryLeases(Sql sql, Instant now) {
    this.sql = sql;
    this.now = now;
  }

  /** Leases the lanes that have been due longest, as far as their shares have room. */
  Claim claim(EndpointBulkheads shares) {
    List<Due> due = shares.isFull() ? List.of() : due(shares);
    List<UUID> admitted =
        due.stream().filter(one -> shares.admit(one.demand())).map(Due::lane).toList();
    if (admitted.isEmpty()) {
      return Claim.NONE;
    }
    List<UUID> lanes =
        new ArrayList<>(
            sql.query(
                """
                update delivery_lane set lease = ?, due_at = ? where id = any (array(
                  select lane.id from unnest(?) as wanted (id) cross join lateral (
                    select id, due_at from delivery_lane where id = wanted.id offset 0 for no key update skip locked) as lane
                  where lane.due_at <= ?))
                returning id
                """,
                row -> row.getObject(1, UUID.class),
                Ids.next(now),
                now.plus(LEASE),
                Column.uuid(admitted),
                now));
    List<Head> heads = heads(lanes);
    heads.forEach(head -> lanes.remove(head.lane()));
    if (!lanes.isEmpty()) {
      closeIfEmpty(lanes);
      sql.update(
          "update delivery_lane set lease = null, due_at = ? where id = any (?)",
          now,
          Column.uuid(lanes));
    }
    return new Claim(heads, !heads.isEmpty() && due.size() == CLAIM_SIZE);
  }

  /** One probe for each server, so that a dead one's backlog hides nobody. */
  private List<Due> due(EndpointBulkheads shares) {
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
            new Due(
                row.getObject("id", UUID.class),
                new EndpointBulkheads.Demand(
                    row.getObject("server", UUID.class),
                    row.getObject("endpoint", UUID.class),
                    row.getLong("size"))),
        now,
        Column.uuid(shares.fullUrls()),
        CLAIM_SIZE,
        Column.uuid(shares.fullServers()),
        CLAIM_SIZE);
  }

  void renew(Collection<Head> heads) {
    sql.update(
        "update delivery_lane set due_at = ? where id = any (?)",
        now.plus(LEASE),
        Column.uuid(lockOurs(heads)));
  }

  /** Returns those it stored. The others' lanes are locked just now, or are no longer ours. */
  List<Result> settle(List<Result> results) {
    Set<UUID> ours = lockOurs(results.stream().map(Result::head).toList());
    List<Result> rows = results.stream().filter(row -> ours.contains(row.head().lane())).toList();
    // Not the secret that the attempt used: it may have been sealed anew meanwhile.
    sql.update(
        """
        update delivery set status = new.status, failures = failures + 1, webhook_url = new.url,
          attempts = attempts || new.attempt::jsonb,
          event = case when new.status <> 'delivered' then event end,
          webhook_secret = case when new.status <> 'delivered' then coalesce(
            (select webhook_secret from registration where id = delivery.registration_id), webhook_secret) end
        from unnest(?, ?, ?, ?) as new (id, status, attempt, url) where delivery.id = new.id
        """,
        Column.uuid(rows, row -> row.head().delivery()),
        Column.text(rows, Result::status),
        Column.text(rows, row -> Json.write(row.attempt())),
        Column.text(rows, row -> row.head().url()));
    closeIfEmpty(ours);
    sql.update(
        """
        update delivery_lane set lease = null, server = new.server, endpoint = new.endpoint, due_at = new.due
        from unnest(?, ?, ?, ?) as new (id, server, endpoint, due) where delivery_lane.id = new.id
        """,
        Column.uuid(rows, row -> row.head().lane()),
        Column.uuid(rows, row -> EndpointBulkheads.serverOf(row.head().url())),
        Column.uuid(rows, row -> Fingerprint.of(row.head().url())),
        Column.time(rows, row -> now.plus(row.pause())));
    return rows;
  }

  /** While its registration exists a delivery follows it, so that a mended URL takes effect. */
  private List<Head> heads(List<UUID> lanes) {
    return sql.query(
        """
        select lane.lease, lane.server, lane.endpoint, head.*,
          coalesce(current.webhook_url, head.webhook_url) as url, coalesce(current.webhook_secret, head.webhook_secret) as secret
        from delivery_lane as lane
        cross join lateral (
          select * from delivery where delivery.lane = lane.id and status = 'pending' order by position limit 1) as head
        left join lateral (select * from registration where id = head.registration_id offset 0) as current on true
        where lane.id = any (?)
        """,
        row ->
            new Head(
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

  private Set<UUID> lockOurs(Collection<Head> heads) {
    return Set.copyOf(
        sql.query(
            """
            select lane.id from unnest(?, ?) as held (id, lease) cross join lateral (
              select id from delivery_lane where id = held.id and lease = held.lease for no key update skip locked) as lane
            """,
            row -> row.getObject(1, UUID.class),
            Column.uuid(heads, Head::lane),
            Column.uuid(heads, Head::lease)));
  }

  /**
   * It looks in a statement of its own after the lanes are locked, so that it sees all that was
   * added.
   */
  private void closeIfEmpty(Collection<UUID> lanes) {
    // One that is being added to is left open.
    List<UUID> quiet =
        sql.query(
            "select id from delivery_lane where id = any (?) for update skip locked",
            row -> row.getObject(1, UUID.class),
            Column.uuid(lanes));
    sql.update(
        """
        delete from delivery_lane as lane where id = any (?)
        and (select min(position) from delivery where delivery.lane = lane.id and status = 'pending') is null
        """,
        Column.uuid(quiet));
  }
}
