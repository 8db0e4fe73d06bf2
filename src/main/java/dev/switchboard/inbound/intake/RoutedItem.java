package dev.switchboard.inbound.intake;

import dev.switchboard.bus.Action;
import dev.switchboard.bus.Event;
import dev.switchboard.bus.FiredRegistration;
import dev.switchboard.bus.Publication;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.conversation.routing.RoutingDecision;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.tracing.Trace;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A log entry with its route decided and its records written out. One with no path has none. */
record RoutedItem(
    Source source,
    @Nullable Conversation conversation,
    RoutingDecision decision,
    RawJson body,
    @Nullable Publication publication,
    @Nullable String from,
    @Nullable RoutingEvidence sighting) {
  /** Where an entry comes from: an item, or else Switchboard itself. */
  record Source(
      UUID id,
      Instant receivedAt,
      ProfileId profile,
      @Nullable InboundItem item,
      @Nullable Trace trace) {
    static Source none(ProfileId profile, Instant now) {
      return new Source(Ids.next(now), now, profile, null, null);
    }

    byte[] raw() {
      return item == null ? new byte[0] : item.raw();
    }

    @Nullable UUID rawFile() {
      return item == null ? null : item.rawFile();
    }
  }

  static RoutedItem of(
      Source source,
      @Nullable Conversation conversation,
      RoutingDecision decision,
      EventBody body,
      Instant now) {
    RawJson json = RawJson.of(body);
    String key =
        conversation == null
            ? source.profile().key()
            : source.profile().conversationKey(conversation.peer());
    List<Event> events = new ArrayList<>(decision.paths().size());
    for (String path : decision.paths()) {
      events.add(
          new Event(
              Ids.recordOf(source.id(), events.size()),
              decision.mechanism(),
              now,
              path,
              key,
              json));
    }
    return new RoutedItem(
        source,
        conversation,
        decision,
        json,
        events.isEmpty()
            ? null
            : new Publication(events, action(source.id(), events, decision, body), source.trace()),
        null,
        null);
  }

  /** The same entry, for a message: who sent it, and what the routing table saw if it was asked. */
  RoutedItem ofMessage(String sender, @Nullable RoutingEvidence seen) {
    return new RoutedItem(source, conversation, decision, body, publication, sender, seen);
  }

  List<FiredRegistration> firedAmong(Map<UUID, List<FiredRegistration>> byFirstEvent) {
    return publication == null
        ? List.of()
        : byFirstEvent.getOrDefault(publication.events().get(0).id(), List.of());
  }

  /** A status that no webhook brought. */
  static RoutedItem ofOwn(RoutingTable table, NotificationStatusEvent own, Instant now) {
    RoutingDecision decision =
        table.status(own.profile(), own.status().value(), own.conversation().peer(), own.stubref());
    EventBody body = EventBody.of(decision.route(), null, own.status(), List.of(), own.data());
    return of(Source.none(own.profile(), now), own.conversation(), decision, body, now);
  }

  static List<Publication> publications(List<RoutedItem> rows) {
    return rows.stream().map(RoutedItem::publication).filter(Objects::nonNull).toList();
  }

  private static @Nullable Action action(
      UUID id, List<Event> events, RoutingDecision decision, EventBody body) {
    Route route = decision.route();
    if (route.stubref() == null || route.action() == null) {
      return null;
    }
    Action.Cause cause =
        new Action.Cause(events.get(0).id(), events.get(0).path(), route.kind().label());
    return new Action(
        Ids.recordOf(id, events.size()),
        route.stubref(),
        route.action(),
        decision.actionMessage(),
        body.message(),
        body.data(),
        cause);
  }
}
