package dev.switchboard.platform.lease;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The {@code lease} table, which gives each name one holder in the cluster. Unlike an advisory
 * lock, a row needs no session, so it works behind PgBouncer. The statements are plain SQL because
 * each must test and change a row atomically.
 */
@Singleton
public final class NamedLeases {
  private final Database database;
  private final LeaseKeeper<Row> keeper = new LeaseKeeper<Row>(this::renew).inBackground("named");

  /** A row as it was when this node claimed it. */
  record Row(String name, UUID holder, @Nullable String cursor) {}

  NamedLeases(Database database) {
    this.database = database;
  }

  public LeaseStatus status(Sql sql, String name) {
    return sql.queryFirst(
            """
            select case when expires_at > now() then state else 'stopped' end, last_error, last_error_at
            from lease where name = ?
            """,
            row ->
                new LeaseStatus(
                    row.getString(1), row.getString(2), Sql.instant(row, "last_error_at")),
            name)
        .orElse(new LeaseStatus("stopped", null, null));
  }

  /** Leases those of the names that nobody holds, and keeps renewing each until it is ended. */
  public List<NamedLease> acquire(Collection<String> names) {
    UUID holder = UUID.randomUUID();
    long askedAt = keeper.now();
    // Held rows are filtered out first, because "on conflict" would lock them.
    List<Row> rows =
        database.query(
            """
            insert into lease (name, holder, expires_at, state)
            select wanted, ?, now() + ?::interval, 'starting' from unnest(?) as wanted
            where not exists (select from lease where name = wanted and expires_at > now()) order by 1
            on conflict (name) do update set holder = excluded.holder, expires_at = excluded.expires_at, state = excluded.state
              where lease.expires_at <= now()
            returning name, cursor
            """,
            row -> new Row(row.getString(1), holder, row.getString(2)),
            holder,
            HeldLease.TERM,
            Column.text(names, name -> name));
    return rows.stream().map(row -> new NamedLease(this, keeper.hold(row, askedAt))).toList();
  }

  /** Deletes a name. Its holder, if there is one, stops at its next renewal or write. */
  public void remove(Sql sql, String name) {
    sql.update("delete from lease where name = ?", name);
  }

  /** Lets another node take the name at once. */
  public void release(NamedLease lease) {
    database.update(
        "update lease set expires_at = now() where name = ? and holder = ?",
        lease.name,
        lease.held.claim().holder());
  }

  boolean saveCursor(Row row, String cursor) {
    String statement = "update lease set cursor = ? where name = ? and holder = ?";
    return database.update(statement, cursor, row.name(), row.holder()) == 1;
  }

  void saveState(Row row, String state, @Nullable String error) {
    database.update(
        """
        update lease set state = ?, last_error = coalesce(?, last_error), last_error_at = case when ? then now() else last_error_at end
        where name = ? and holder = ?
        """,
        state,
        error,
        error != null,
        row.name(),
        row.holder());
  }

  /** The test of the expiry keeps a renewal from undoing a release that has just committed. */
  private List<HeldLease<Row>> renew(List<HeldLease<Row>> due) {
    List<String> renewed =
        database.query(
            """
            update lease set expires_at = now() + ?::interval from unnest(?, ?) as mine (name, holder)
            where lease.name = mine.name and lease.holder = mine.holder and expires_at > clock_timestamp()
            returning lease.name
            """,
            row -> row.getString(1),
            HeldLease.TERM,
            Column.text(due, lease -> lease.claim().name()),
            Column.uuid(due, lease -> lease.claim().holder()));
    // A fenced write would wait for a poller that is saving its cursor, and delay every renewal.
    due.stream().filter(lease -> !renewed.contains(lease.claim().name())).forEach(HeldLease::end);
    return due.stream().filter(lease -> renewed.contains(lease.claim().name())).toList();
  }
}
