package dev.switchboard.operations.retention;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Sql;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Says which rows of a table expire, and removes them in batches, oldest first.
 *
 * @param name labels the metric that counts the removed rows
 * @param ageColumn is indexed, and holds a time or, if its name ends in "id", a time-ordered uuid
 * @param removal is the start of the statement that removes a row
 */
record ExpiryRule(
    String name,
    String table,
    String ageColumn,
    Duration lifetime,
    String condition,
    String removal) {

  /** The next batch starts at {@code lastAge}, so that it need not scan what this one removed. */
  record Batch(int removed, @Nullable Object lastAge) {}

  ExpiryRule(String name, String table, String ageColumn, Duration lifetime) {
    this(name, table, ageColumn, lifetime, "true", "delete from " + table);
  }

  ExpiryRule where(String condition) {
    return new ExpiryRule(name, table, ageColumn, lifetime, condition, removal);
  }

  /** Keeps the row, and applies these assignments instead of deleting it. */
  ExpiryRule clearing(String assignments) {
    return new ExpiryRule(
        name, table, ageColumn, lifetime, condition, "update " + table + " set " + assignments);
  }

  /** Deleting one file can delete 100 MB of chunks with it. */
  int batchSize() {
    return table.equals("file") ? 10 : 250;
  }

  /** Skips locked rows, so that it never waits and several nodes can run it at once. */
  Batch removeBatch(Sql sql, Instant now, @Nullable Object fromAge) {
    String due =
        "select ctid, %1$s as age from %2$s where %1$s >= ? and %1$s < ? and %3$s order by %1$s"
            .formatted(ageColumn, table, condition);
    String statement =
        """
        with due as (%s limit ? for update skip locked),
        removed as (%s where ctid = any (array(select ctid from due)) returning true)
        select (select count(*) from removed), (select age from due order by age desc limit 1)
        """
            .formatted(due, removal);
    return sql.query(
            statement,
            row ->
                new Batch(row.getInt(1), agesById() ? row.getObject(2) : Sql.instant(row, "age")),
            requireNonNullElse(fromAge, ageAt(Instant.EPOCH)),
            ageAt(now.minus(lifetime)),
            batchSize())
        .get(0);
  }

  private Object ageAt(Instant time) {
    return agesById() ? Ids.lowestAt(time) : time;
  }

  private boolean agesById() {
    return ageColumn.endsWith("id");
  }
}
