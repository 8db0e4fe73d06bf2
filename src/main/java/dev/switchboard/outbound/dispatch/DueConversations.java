package dev.switchboard.outbound.dispatch;

import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/**
 * Finds a profile's conversations whose queue is due, without locking them. An ordinary claim finds
 * and locks them in one statement instead.
 */
record DueConversations(Sql sql, ProfileId profile, List<UUID> leftOut) {
  static final List<Long> WITHOUT_CALL = List.of((long) NotificationRows.NEEDS_NO_CALL);
  static final List<Long> WITH_CALL =
      NotificationRows.URGENCIES.subList(1, NotificationRows.URGENCIES.size());

  private static final String QUERY =
      """
      select due.id from unnest(?::smallint[]) as level, lateral (
        select id, send_due_at from conversation
        where channel = ? and profile = ? and send_priority = level and send_due_at <= ? and id <> all (?)
        order by send_due_at DIRECTION limit ?) as due
      order by ORDER limit ?
      """;

  List<UUID> mostUrgent(List<Long> urgencies, Instant dueBy, int limit) {
    return find("level desc, send_due_at", "asc", urgencies, dueBy, limit);
  }

  List<UUID> oldest(Instant dueBy, int limit) {
    return find("send_due_at", "asc", WITH_CALL, dueBy, limit);
  }

  List<UUID> newest(Instant dueBy) {
    return find("send_due_at desc", "desc", WITH_CALL, dueBy, 1);
  }

  private List<UUID> find(
      String order, String direction, List<Long> urgencies, Instant dueBy, int limit) {
    return sql.queryIds(
        QUERY.replace("ORDER", order).replace("DIRECTION", direction),
        Column.bigint(urgencies, urgency -> urgency),
        profile.channel(),
        profile.name(),
        dueBy,
        Column.uuid(leftOut),
        limit,
        limit);
  }
}
