package dev.switchboard.bus.outbox;

import static java.util.Objects.requireNonNull;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.tracing.Trace;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Committed records that Kafka has not yet acknowledged. */
@Singleton
public final class Outbox {
  /** A key with this many records in one head is crowding, and gets no more in the next. */
  static final int SHARE = 32;

  private static final int ROUND_RECORDS = 2_000;
  private static final int ROUND_BYTES = 4 << 20;
  private static final int LOCK_SPACE = 0x0B0C;

  record Waiting(long position, OutboxRecord record) {}

  public void append(Sql sql, List<OutboxRecord> records) {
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

  /** The topics with records waiting, at one index probe each however long the backlog. */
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
   * Makes this transaction the topic's only relay, unless another is. Its commit need not wait for
   * the disk: a lost delete only repeats records.
   */
  boolean claim(Sql sql, String topic) {
    return sql.query(
            "select pg_try_advisory_xact_lock(?, ?), set_config('synchronous_commit', 'off', true)",
            row -> row.getBoolean(1),
            LOCK_SPACE,
            topic.hashCode())
        .get(0);
  }

  /**
   * The oldest records, with no more than a share for each crowding key. Every key's records are
   * its oldest: always from the head, never from a cursor, since positions are not handed out in
   * commit order.
   */
  List<Waiting> head(Sql sql, String topic, Set<String> skippedKeys, Set<String> crowdingKeys) {
    Set<String> passedOver = new HashSet<>(skippedKeys);
    passedOver.addAll(crowdingKeys);
    Column others = Column.text(passedOver, key -> key);
    List<Waiting> head =
        new ArrayList<>(
            read(
                sql,
                topic,
                "coalesce(order_key, record_key) <> all (?)",
                topic,
                others,
                ROUND_RECORDS,
                ROUND_BYTES));
    if (!crowdingKeys.isEmpty()) {
      // The search ends where the others' head does, so that a long backlog is not read in full.
      head.addAll(
          read(
              sql,
              topic,
              """
              id = any (array(
                select id from (
                  select id, row_number() over (partition by coalesce(order_key, record_key) collate "C" order by id) as place
                  from outbox
                  where topic = ? and coalesce(order_key, record_key) = any (?) and id <= coalesce(
                    (select id from outbox where topic = ? and coalesce(order_key, record_key) <> all (?)
                     order by id offset ? limit 1), ?)) as crowd
                where place <= ?))
              """,
              topic,
              topic,
              Column.text(crowdingKeys, key -> key),
              topic,
              others,
              ROUND_RECORDS,
              Long.MAX_VALUE,
              SHARE,
              ROUND_RECORDS,
              ROUND_BYTES / 2));
    }
    return head;
  }

  /** The arguments are the topic, those of the condition, and the most records and bytes. */
  private static List<Waiting> read(Sql sql, String topic, String condition, Object... arguments) {
    return sql.query(
        """
        select * from (
          select *, sum(octet_length(value)) over (order by id rows unbounded preceding) - octet_length(value) as bytes_before
          from outbox
          where topic = ? and
        """
            + condition
            + " order by id limit ?) as head where bytes_before < ? order by id",
        row ->
            new Waiting(
                row.getLong("id"),
                new OutboxRecord(
                    topic,
                    row.getString("record_key"),
                    row.getString("order_key"),
                    row.getObject("ce_id", UUID.class),
                    row.getString("ce_type"),
                    row.getString("ce_subject"),
                    requireNonNull(Sql.instant(row, "ce_time")),
                    row.getObject("replay_id", UUID.class),
                    Trace.read(row.getString("trace")),
                    row.getString("value"))),
        arguments);
  }

  void delete(Sql sql, String topic, List<Long> positions) {
    sql.update(
        "delete from outbox where topic = ? and id = any (?)",
        topic,
        Column.bigint(positions, position -> position));
  }
}
