package dev.switchboard.bus.outbox;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.tracing.Trace;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Stores the committed records that Kafka has not yet acknowledged. */
@Singleton
public final class Outbox {
  /** A batch contains at most this many records of a throttled order key. */
  static final int THROTTLED_RECORDS = 32;

  private static final int BATCH_RECORDS = 2_000;
  private static final int BATCH_BYTES = 4 << 20;
  private static final int ADVISORY_LOCK_CLASS = 0x0B0C;

  /** The parameters are the topic, those of the condition, and the limits on records and bytes. */
  private static final String OLDEST =
      """
      select * from (
        select id, record_key, order_key, ce_id, ce_type, ce_subject, ce_time, replay_id, trace, value,
          sum(octet_length(value)) over (order by id rows unbounded preceding) - octet_length(value) as bytes_before
        from outbox where topic = ? and %s order by id limit ?) as head
      where bytes_before < ? order by id
      """;

  private static final String OLDEST_EXCEPT_KEYS =
      OLDEST.formatted("coalesce(order_key, record_key) <> all (?)");

  /**
   * Selects the first few records of each throttled key. It scans no further than a full batch of
   * the other keys' records would, to avoid reading the whole of a long backlog.
   */
  private static final String OLDEST_OF_EACH_KEY =
      OLDEST.formatted(
          """
          id = any (array(
            select id from (
              select id, row_number() over (partition by coalesce(order_key, record_key) collate "C" order by id) as place
              from outbox
              where topic = ? and coalesce(order_key, record_key) = any (?) and id <= coalesce(
                (select id from outbox where topic = ? and coalesce(order_key, record_key) <> all (?)
                 order by id offset ? limit 1), ?)) as ranked
            where place <= ?))
          """);

  record PendingRecord(long position, OutboxRecord record) {}

  public boolean hasBacklogOver(Sql sql, List<String> topics, int count) {
    String select = "select from outbox where topic = any (?) offset ? limit 1";
    return !sql.query(select, row -> true, Column.text(topics, topic -> topic), count).isEmpty();
  }

  void append(Sql sql, List<OutboxRecord> records) {
    sql.update(
        """
        insert into outbox (topic, record_key, order_key, ce_id, ce_type, ce_subject, ce_time, replay_id, trace, value)
        select * from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
        Column.text(records, OutboxRecord::topic),
        Column.text(records, OutboxRecord::key),
        Column.text(records, OutboxRecord::orderKey),
        Column.uuid(records, OutboxRecord::id),
        Column.text(records, OutboxRecord::type),
        Column.text(records, OutboxRecord::subject),
        Column.time(records, OutboxRecord::time),
        Column.uuid(records, OutboxRecord::replayId),
        Column.text(records, record -> Trace.write(record.trace())),
        Column.text(records, OutboxRecord::value));
  }

  /** Finds the topics that have records, with one index probe each however long the backlog is. */
  List<String> topics(Sql sql) {
    return sql.query(
        """
        with recursive found (topic) as (
          select min(topic) from outbox
          union all
          select (select min(topic) from outbox where topic > found.topic) from found where topic is not null)
        select topic from found where topic is not null
        """,
        row -> row.getString(1));
  }

  /**
   * Locks the topic until the transaction ends, or returns false if another one has the lock. It
   * also turns off synchronous commit, since losing the deletes in a crash only repeats records.
   */
  boolean tryLock(Sql sql, String topic) {
    String lock =
        "select pg_try_advisory_xact_lock(?, ?), set_config('synchronous_commit', 'off', true)";
    return sql.query(lock, row -> row.getBoolean(1), ADVISORY_LOCK_CLASS, topic.hashCode()).get(0);
  }

  /**
   * Reads the oldest records, with none of the skipped order keys and only a few of each throttled
   * one. It keeps no cursor, because a lower position may commit after a higher one.
   */
  List<PendingRecord> readBatch(Sql sql, String topic, Set<String> skipped, Set<String> throttled) {
    Sql.RowReader<PendingRecord> reader = row -> read(row, topic);
    Column excluded =
        Column.text(Stream.concat(skipped.stream(), throttled.stream()).toList(), key -> key);
    List<PendingRecord> batch =
        new ArrayList<>(
            sql.query(OLDEST_EXCEPT_KEYS, reader, topic, excluded, BATCH_RECORDS, BATCH_BYTES));
    if (!throttled.isEmpty()) {
      batch.addAll(
          sql.query(
              OLDEST_OF_EACH_KEY,
              reader,
              topic,
              topic,
              Column.text(throttled, key -> key),
              topic,
              excluded,
              BATCH_RECORDS,
              Long.MAX_VALUE,
              THROTTLED_RECORDS,
              BATCH_RECORDS,
              BATCH_BYTES / 2));
    }
    return batch;
  }

  void delete(Sql sql, String topic, Column positions) {
    sql.update("delete from outbox where topic = ? and id = any (?)", topic, positions);
  }

  private static PendingRecord read(ResultSet row, String topic) throws SQLException {
    return new PendingRecord(row.getLong("id"), OutboxRecord.read(row, topic));
  }
}
