package dev.switchboard.inbound.log.search;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.util.Collection;
import java.util.List;
import java.util.UUID;

/**
 * A query that scans part of one index of the log and returns ids, newest first.
 *
 * @param statement takes the values, then the id to start below, then the limit
 * @param streams is the number of {@link Stream}s that it scans, or 0 if it uses another index
 */
record IndexRange(String statement, List<Column> values, int streams) {
  /** Each stream returns up to the whole limit before they are merged, so many are expensive. */
  private static final int MAX_STREAMS_IN_LARGE_BATCH = 8;

  /**
   * An equality would select the same rows, but PostgreSQL might then scan the primary key in the
   * hope that matches are common. The row comparison keeps it on the column's index.
   */
  private static final String BY_COLUMN =
      """
      select id from unnest(?) as wanted (value), lateral (
        select id from message_log where %1$s >= value and (%1$s, id) < (value, ?)
        order by %1$s desc, id desc limit ?) as found
      """;

  private static final String BY_STREAM =
      """
      select id from unnest(?, ?, ?) as wanted (its_channel, its_profile, kind), lateral (
        select id from message_log
        where channel = its_channel and profile = its_profile and route_kind >= kind and (route_kind, id) < (kind, ?)
        order by route_kind desc, id desc limit ?) as found
      """;

  /** This skip scan probes the index once per stream, however long the log is. */
  private static final String STREAMS =
      """
      with recursive stream as (
        (select channel, profile, route_kind from message_log where route_kind is not null order by 1, 2, 3 limit 1)
        union all
        select next.* from stream, lateral (
          select channel, profile, route_kind from message_log
          where route_kind is not null and (channel, profile, route_kind) > (stream.channel, stream.profile, stream.route_kind)
          order by 1, 2, 3 limit 1) as next)
      select * from stream
      """;

  static final IndexRange WHOLE_LOG =
      new IndexRange("select id from message_log where id < ? order by id desc limit ?", List.of());

  static final IndexRange PARKED =
      new IndexRange(
          "select id from message_log where parked_reason is not null and id < ? order by id desc"
              + " limit ?",
          List.of());

  /** A stream is the entries of one profile that took one kind of route. */
  record Stream(String channel, String profile, String route) {}

  IndexRange(String statement, List<Column> values) {
    this(statement, values, 0);
  }

  /** A large batch is cheaper to filter from the whole log than to merge from many streams. */
  IndexRange forLargeBatch() {
    return streams > MAX_STREAMS_IN_LARGE_BATCH ? WHOLE_LOG : this;
  }

  static List<Stream> streamsInLog(Sql sql) {
    return sql.query(
        STREAMS, row -> new Stream(row.getString(1), row.getString(2), row.getString(3)));
  }

  static IndexRange streams(List<Stream> streams) {
    return new IndexRange(
        BY_STREAM,
        List.of(
            Column.text(streams, Stream::channel),
            Column.text(streams, Stream::profile),
            Column.text(streams, Stream::route)),
        streams.size());
  }

  static IndexRange by(String column, Collection<String> values) {
    return new IndexRange(
        BY_COLUMN.formatted(column), List.of(Column.text(values, value -> value)));
  }

  static IndexRange conversations(Collection<UUID> ids) {
    return new IndexRange(BY_COLUMN.formatted("conversation_id"), List.of(Column.uuid(ids)));
  }

  static IndexRange ids(Collection<UUID> ids) {
    return new IndexRange(
        "select id from message_log where id = any (?) and id < ? limit ?",
        List.of(Column.uuid(ids)));
  }
}
