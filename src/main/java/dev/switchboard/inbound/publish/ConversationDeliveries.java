package dev.switchboard.inbound.publish;

import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationData;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Erases a conversation's webhook deliveries with it, because each holds a whole message. */
@Singleton
final class ConversationDeliveries implements ConversationData {
  private final DeliveryQueue queue;

  ConversationDeliveries(DeliveryQueue queue) {
    this.queue = queue;
  }

  /** Notes the survivor on the deliveries, because the peer in their key may be released later. */
  @Override
  public void merge(Sql sql, UUID absorbed, UUID survivor) {
    queue.merge(sql, events(sql, absorbed, survivor, "select peer"), absorbed, survivor);
  }

  /** Does the same for an item whose conversation was absorbed before its deliveries existed. */
  void followMerge(Sql sql, RoutedItem item) {
    Conversation conversation = item.conversation();
    if (conversation != null && !conversation.id().equals(conversation.originalId())) {
      queue.merge(
          sql, Ids.eventsOf(item.source().id()), conversation.originalId(), conversation.id());
    }
  }

  @Override
  public void erase(Sql sql, UUID conversation) {
    String allNames =
        "select peer union select value from conversation_identifier where conversation_id ="
            + " conversation.id";
    queue.eraseEvents(sql, events(sql, conversation, conversation, allNames));
    queue.eraseMergedInto(sql, conversation);
  }

  /**
   * Returns the events that were delivered under the conversation's keys. A number that passed to
   * another person gives both the same key, so the log is used to leave out the other's events.
   */
  private List<UUID> events(Sql sql, UUID conversation, UUID survivor, String names) {
    Set<UUID> events = new HashSet<>();
    keys(sql, conversation, names).forEach(key -> events.addAll(queue.eventsOf(sql, key)));
    if (!events.isEmpty()) {
      sql.queryIds(
              "select id from message_log where id = any (?) and conversation_id not in (?, ?)",
              Column.uuid(events.stream().flatMap(event -> Ids.eventsOf(event).stream()).toList()),
              conversation,
              survivor)
          .forEach(ofAnother -> Ids.eventsOf(ofAnother).forEach(events::remove));
    }
    return List.copyOf(events);
  }

  private static List<String> keys(Sql sql, UUID conversation, String names) {
    return sql.query(
        "select channel, profile, name from conversation cross join lateral ("
            + names
            + ") as names (name) where id = ?",
        row ->
            new ProfileId(row.getString("channel"), row.getString("profile"))
                .conversationKey(row.getString("name")),
        conversation);
  }
}
