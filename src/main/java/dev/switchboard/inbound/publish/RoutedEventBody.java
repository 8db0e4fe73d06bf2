package dev.switchboard.inbound.publish;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.platform.json.RawJson;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The members of an inbound item's event that follow the envelope. */
record RoutedEventBody(
    Route route,
    @Nullable RawJson message,
    @Nullable DeliveryStatus status,
    @Nullable String mergedFrom,
    @Nullable List<Merged> mergedConversations,
    RawJson data) {
  record Merged(String peer, UUID conversationId) {}

  static RoutedEventBody of(
      Route route,
      @Nullable RawJson message,
      @Nullable DeliveryStatus status,
      List<Conversation> absorbed,
      RawJson data) {
    if (absorbed.isEmpty()) {
      return new RoutedEventBody(route, message, status, null, null, data);
    }
    List<Merged> merged =
        absorbed.stream().map(one -> new Merged(one.peer(), one.originalId())).toList();
    return new RoutedEventBody(route, message, status, merged.get(0).peer(), merged, data);
  }
}
