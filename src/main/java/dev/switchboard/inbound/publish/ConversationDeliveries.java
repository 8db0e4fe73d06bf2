package dev.switchboard.inbound.publish;

import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.conversation.ConversationData;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;

/**
 * Erases a conversation's webhook deliveries with it, because each holds a whole message. They are
 * found by their keys, so a merge need not move them.
 */
@Singleton
final class ConversationDeliveries implements ConversationData {
  private static final int CHUNK_ROWS = 5_000;

  /**
   * A number that passed to another person gives both the same key, so the log is used to leave out
   * the other's events. The subquery derives the entry's id as {@link Ids#eventsOf} does. Only
   * refused records and the merges of earlier releases set {@code merged_into}.
   */
  private static final String EVENTS =
      """
      select event_id from unnest(?) as wanted (key), lateral (
        select event_id from delivery
        where left(record_key, 256) = left(wanted.key, 256) and record_key = wanted.key and not (erased and status = 'pending')
        offset 0) as keyed
      where not exists (
        select from message_log where conversation_id <> all (?) and id = any (array(
          select encode(set_byte(uuid_send(event_id), 15, get_byte(uuid_send(event_id), 15) # place), 'hex')::uuid
          from unnest('{1,2}'::int[]) as place)) offset 0)
      union all
      select event_id from delivery where merged_into = any (?) and not (erased and status = 'pending')
      limit ?
      """;

  private final DeliveryQueue queue;

  ConversationDeliveries(DeliveryQueue queue) {
    this.queue = queue;
  }

  @Override
  public boolean deleteChunk(Sql sql, ErasureScope scope) {
    Column ids = Column.uuid(scope.ids());
    List<UUID> events =
        sql.queryIds(EVENTS, Column.text(scope.recordKeys(), key -> key), ids, ids, CHUNK_ROWS);
    if (!events.isEmpty()) {
      queue.eraseEvents(sql, events);
    }
    return events.size() == CHUNK_ROWS;
  }
}
