package dev.switchboard.platform.lease;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One holder per name in the cluster. A lease is a row with an expiry on the database's clock, so
 * it needs no session and works behind PgBouncer.
 */
@Singleton
public final class Leases {
  static final Duration TERM = Duration.ofSeconds(10);

  private final Database database;

  Leases(Database database) {
    this.database = database;
  }

  /** From any node. */
  public LeaseStatus status(String name) {
    return database.transaction((sql, now) -> status(sql, name));
  }

  /** The same, inside a transaction that is open already. */
  public LeaseStatus status(Sql sql, String name) {
    return sql
        .query(
            "select case when expires_at > now() then state else 'stopped' end, last_error,"
                + " last_error_at from lease where name = ?",
            row ->
                new LeaseStatus(
                    row.getString(1), row.getString(2), Sql.instant(row, "last_error_at")),
            name)
        .stream()
        .findFirst()
        .orElse(new LeaseStatus("stopped", null, null));
  }

  /** Takes those of the names that nobody holds. */
  public List<Lease> acquire(Collection<String> names) {
    UUID holder = UUID.randomUUID();
    long askedAt = System.nanoTime();
    // Held rows are left out first, because "on conflict" would lock them.
    return database.transaction(
        (sql, now) ->
            sql.query(
                """
                insert into lease (name, holder, expires_at, state)
                select wanted, ?, ?, 'starting' from unnest(?) as wanted
                where not exists (select from lease where name = wanted and expires_at > now()) order by 1
                on conflict (name) do update set holder = excluded.holder, expires_at = excluded.expires_at, state = excluded.state
                  where lease.expires_at <= now()
                returning name, cursor
                """,
                row -> new Lease(this, row.getString(1), holder, row.getString(2), askedAt),
                holder,
                now.plus(TERM),
                Column.text(names, name -> name)));
  }

  /** Extends those that no other node has taken, and ends the rest. */
  public void renew(Collection<Lease> held) {
    long askedAt = System.nanoTime();
    Set<String> kept =
        Set.copyOf(
            database.transaction(
                (sql, now) ->
                    sql.query(
                        """
                        update lease set expires_at = ? from unnest(?, ?) as mine (name, holder)
                        where lease.name = mine.name and lease.holder = mine.holder returning lease.name
                        """,
                        row -> row.getString(1),
                        now.plus(TERM),
                        Column.text(held, lease -> lease.name),
                        Column.uuid(held, lease -> lease.holder))));
    for (Lease lease : held) {
      if (kept.contains(lease.name)) {
        lease.renewed(askedAt);
      } else {
        lease.end();
      }
    }
  }

  /** Its holder, if it has one, stops at its next renewal or write. */
  public void remove(Sql sql, String name) {
    sql.update("delete from lease where name = ?", name);
  }

  public void release(Lease lease) {
    database.transaction(
        (sql, now) ->
            sql.update(
                "update lease set expires_at = now() where name = ? and holder = ?",
                lease.name,
                lease.holder));
  }

  boolean saveCursor(Lease lease, String cursor) {
    return database.transaction(
        (sql, now) ->
            sql.update(
                    "update lease set cursor = ? where name = ? and holder = ?",
                    cursor,
                    lease.name,
                    lease.holder)
                == 1);
  }

  void saveState(Lease lease, String state, @Nullable String error) {
    database.transaction(
        (sql, now) ->
            sql.update(
                """
                update lease set state = ?, last_error = coalesce(?, last_error), last_error_at = case when ? then now() else last_error_at end
                where name = ? and holder = ?
                """,
                state,
                error,
                error != null,
                lease.name,
                lease.holder));
  }
}
