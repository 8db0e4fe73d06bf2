package dev.switchboard.inbound.intake;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.conversation.routing.RoutingDecision;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Content;
import dev.switchboard.message.Ids;
import dev.switchboard.message.InboundMessage;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.profile.RoutingOptions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Routes the items of one batch in order, applying each one's effects before the next. */
final class ItemRouter {
  private final RoutingTable table;
  private final LockedConversations conversations;
  private final OutboundEffects.Batch sends;
  private final Instant now;
  private final List<RoutedItem> rows = new ArrayList<>();

  ItemRouter(
      RoutingTable table,
      LockedConversations conversations,
      OutboundEffects.Batch sends,
      Instant now) {
    this.table = table;
    this.conversations = conversations;
    this.sends = sends;
    this.now = now;
  }

  /** Each item's entry, followed by those of the statuses that it caused. */
  List<RoutedItem> rows() {
    return rows;
  }

  /** Gives the item's conversation, if it has one. */
  @Nullable Conversation route(
      UUID id, Instant receivedAt, InboundItem item, @Nullable Trace trace) {
    RoutedItem.Source source =
        new RoutedItem.Source(id, receivedAt, item.profile().id(), item, trace);
    if (item.reading() instanceof ParsedItem.Notice notice) {
      RoutingDecision decision = table.notice(source.profile(), notice.kind());
      rows.add(
          RoutedItem.of(
              source,
              null,
              decision,
              EventBody.of(decision.route(), null, null, List.of(), notice.data()),
              now));
      return null;
    }
    ParsedItem.InConversation reading = (ParsedItem.InConversation) item.reading();
    LockedConversations.Placement placed = conversations.place(reading.lookup());
    if (reading instanceof ParsedItem.Message message) {
      message(source, item.profile().settings().routingOptions(), message, placed);
    } else {
      status(source, (ParsedItem.Status) reading, placed);
    }
    return placed.conversation();
  }

  private void message(
      RoutedItem.Source source,
      RoutingOptions options,
      ParsedItem.Message message,
      LockedConversations.Placement placed) {
    ProfileId profile = source.profile();
    Content content = message.arrival().content();
    Conversation conversation = placed.conversation();
    Instant heardAt = message.opensWindow() ? earlier(content.sentAt(), source.receivedAt()) : null;
    RoutingDecision decision;
    long sequence = 0;
    RoutingEvidence sighting = null;
    if (sends.consumeIfConsentTap(conversation, message)) {
      decision = table.consent();
      conversations.heard(conversation, heardAt);
    } else {
      decision =
          table.message(
              profile,
              options,
              message.arrival(),
              conversations.records(conversation, content.replyTo()));
      sighting = conversations.sighting(conversation, options, message.arrival());
      applyEffects(source.id(), conversation, decision.route(), options);
      sequence = conversations.count(conversation, heardAt);
    }
    conversations.setReplyContext(
        conversation, message.replyContext().after(conversation.replyContext()));
    RawJson inbound =
        RawJson.of(
            new InboundMessage(
                source.id(),
                profile.channel(),
                profile.name(),
                conversation.peer(),
                conversation.id(),
                sequence,
                content,
                source.receivedAt()));
    EventBody body =
        EventBody.of(
            decision.route(),
            inbound,
            null,
            placed.absorbed(),
            message.data().forPeer(conversation.peer()));
    rows.add(
        RoutedItem.of(source, conversation, decision, body, now)
            .ofMessage(content.from(), sighting));
    Optional.ofNullable(message.report()).ifPresent(bounce -> sends.settle(conversation, bounce));
    sends.takeStatuses().forEach(caused -> rows.add(RoutedItem.ofOwn(table, caused, now)));
  }

  /** A status of our own message may publish nothing, or an overtaken {@code sent} as well. */
  private void status(
      RoutedItem.Source source, ParsedItem.Status status, LockedConversations.Placement placed) {
    Conversation conversation = placed.conversation();
    Optional<NotificationStatusEvent> own =
        sends.settle(conversation, status.report()).or(() -> sends.keep(conversation, status));
    List<NotificationStatusEvent> told =
        own.isPresent()
            ? sends.takeStatuses()
            : List.of(
                new NotificationStatusEvent(
                    source.profile(), conversation, null, status.status(), status.data()));
    RoutedItem.Source next = source;
    for (NotificationStatusEvent one : told.isEmpty() ? List.of(own.orElseThrow()) : told) {
      RoutingDecision decision =
          table.status(source.profile(), one.status().value(), conversation.peer(), one.stubref());
      EventBody body =
          EventBody.of(decision.route(), null, one.status(), placed.absorbed(), status.data());
      rows.add(
          RoutedItem.of(
              next, conversation, told.isEmpty() ? decision.unpublished() : decision, body, now));
      next =
          new RoutedItem.Source(
              Ids.next(now), source.receivedAt(), source.profile(), source.item(), source.trace());
    }
  }

  private void applyEffects(
      UUID message, Conversation conversation, Route route, RoutingOptions options) {
    if (route.kind() == RouteKind.NEXTREPLY) {
      conversations.useNextReply(conversation, message);
    } else if (options.keepsFirstStub()
        && (route.kind() == RouteKind.STUBADDRESS || route.kind() == RouteKind.DEFAULT)) {
      conversations.setStubSession(
          conversation, new StubBinding(requireNonNull(route.stubref()), null, now, null));
    }
  }

  /** A sender's clock that runs ahead must not hold a window open. */
  private static Instant earlier(@Nullable Instant sentAt, Instant receivedAt) {
    return sentAt != null && sentAt.isBefore(receivedAt) ? sentAt : receivedAt;
  }
}
