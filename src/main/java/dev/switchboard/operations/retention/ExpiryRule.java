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
 * @param timeColumn is indexed, and holds a time or, if its name ends in "id", a time-ordered uuid
 * @param removal starts the SQL that deletes a row, or that only clears some of its columns
 */
record ExpiryRule(
    String name,
    String table,
    String timeColumn,
    Duration lifetime,
    String condition,
    String removal) {

  /** The next batch starts at {@code resumeAt}, so that it need not scan what this one removed. */
  record Batch(int removed, @Nullable Object resumeAt) {}

  ExpiryRule(String name, String table, String timeColumn, Duration lifetime) {
    this(name, table, timeColumn, lifetime, "true", "delete from " + table);
  }

  ExpiryRule where(String condition) {
    return new ExpiryRule(name, table, timeColumn, lifetime, condition, removal);
  }

  /** Keeps the row, and applies these assignments instead of deleting it. */
  ExpiryRule clearing(String assignments) {
    return new ExpiryRule(
        name, table, timeColumn, lifetime, condition, "update " + table + " set " + assignments);
  }

  /** Deleting one file can delete 100 MB of chunks with it. */
  int batchSize() {
    return table.equals("file") ? 10 : 250;
  }

  /**
   * Skips locked rows, so that it never waits and several nodes can run it at once. It addresses
   * rows by {@code ctid}, which works whatever the table's primary key is.
   */
  Batch removeBatch(Sql sql, Instant now, @Nullable Object resumeAt) {
    String due =
        "select ctid, %1$s as age from %2$s where %1$s >= ? and %1$s < ? and %3$s order by %1$s"
            .formatted(timeColumn, table, condition);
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
                new Batch(
                    row.getInt(1), isTimeInUuid() ? row.getObject(2) : Sql.instant(row, "age")),
            requireNonNullElse(resumeAt, columnValueAt(Instant.EPOCH)),
            columnValueAt(now.minus(lifetime)),
            batchSize())
        .get(0);
  }

  private Object columnValueAt(Instant time) {
    return isTimeInUuid() ? Ids.lowestAt(time) : time;
  }

  private boolean isTimeInUuid() {
    return timeColumn.endsWith("id");
  }
}
