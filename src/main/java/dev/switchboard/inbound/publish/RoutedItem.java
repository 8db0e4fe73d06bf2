package dev.switchboard.inbound.publish;

import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.bus.event.Publication;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.routing.RoutingDecision;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.platform.json.RawJson;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A log entry whose route is decided and whose event body is serialised.
 *
 * @param publication null if the entry is only logged
 * @param from the sender, if the entry is a message
 */
record RoutedItem(
    EntrySource source,
    @Nullable Conversation conversation,
    RoutingDecision decision,
    RawJson body,
    @Nullable Publication publication,
    @Nullable String from,
    @Nullable RoutingEvidence evidence) {
  @Nullable String peer() {
    return conversation == null ? null : conversation.peer();
  }

  List<FiredRegistration> firedAmong(Map<UUID, List<FiredRegistration>> byFirstEvent) {
    return publication == null
        ? List.of()
        : byFirstEvent.getOrDefault(publication.events().get(0).id(), List.of());
  }
}
