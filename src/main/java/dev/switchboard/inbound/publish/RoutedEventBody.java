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
    return absorbed.isEmpty()
        ? new RoutedEventBody(route, message, status, null, null, data)
        : new RoutedEventBody(
            route,
            message,
            status,
            absorbed.get(0).peer(),
            absorbed.stream().map(gone -> new Merged(gone.peer(), gone.originalId())).toList(),
            data);
  }
}
