package dev.switchboard.inbound.intake;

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
import java.util.function.UnaryOperator;

/** A dead letter holds a whole message, so it goes when its conversation is erased. */
@Singleton
final class ConversationDeliveries implements ConversationData {
  private final DeliveryQueue queue;

  ConversationDeliveries(DeliveryQueue queue) {
    this.queue = queue;
  }

  /** Deliveries keep their keys, and a change of number releases the identifier in them. */
  @Override
  public void merge(Sql sql, UUID absorbed, UUID survivor) {
    queue.merge(sql, events(sql, absorbed, survivor, "select peer"), absorbed, survivor);
  }

  /** For the rows whose conversation was absorbed in their own transaction, before they fired. */
  void followMerges(Sql sql, List<RoutedItem> rows, UnaryOperator<UUID> survivor) {
    for (RoutedItem row : rows) {
      Conversation its = row.conversation();
      if (its != null && !survivor.apply(its.id()).equals(its.id())) {
        queue.merge(sql, Ids.eventsOf(row.source().id()), its.id(), survivor.apply(its.id()));
      }
    }
  }

  @Override
  public void erase(Sql sql, UUID conversation) {
    queue.forgetEvents(
        sql,
        events(
            sql,
            conversation,
            conversation,
            "select peer union select value from conversation_identifier where conversation_id ="
                + " conversation.id"));
    queue.forgetMergedInto(sql, conversation);
  }

  /**
   * A number that was released and taken again gives two people one key; the log tells them apart.
   */
  private List<UUID> events(Sql sql, UUID conversation, UUID heir, String names) {
    Set<UUID> events = new HashSet<>();
    keys(sql, conversation, names).forEach(key -> events.addAll(queue.eventsOf(sql, key)));
    if (!events.isEmpty()) {
      sql.query(
              "select id from message_log where id = any (?) and conversation_id not in (?, ?)",
              row -> row.getObject(1, UUID.class),
              Column.uuid(events.stream().flatMap(event -> Ids.eventsOf(event).stream()).toList()),
              conversation,
              heir)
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
