package dev.switchboard.inbound.intake;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransaction.Placement;
import dev.switchboard.conversation.routing.LiveRecords;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.conversation.routing.RoutingDecision;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.inbound.intake.IntakeParticipant.HandledStatus;
import dev.switchboard.inbound.publish.EntrySource;
import dev.switchboard.inbound.publish.EventPublisher;
import dev.switchboard.inbound.publish.StatusEvent;
import dev.switchboard.message.Content;
import dev.switchboard.message.Ids;
import dev.switchboard.message.InboundMessage;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.profile.RoutingOptions;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Routes the items of one batch in order, and applies each one's effects before the next. */
record ItemRouter(
    RoutingTable table,
    ConversationTransaction transaction,
    EventPublisher.PendingEvents events,
    List<IntakeParticipant.BatchHandler> participants) {
  private static final LiveRecords NO_RECORDS = new LiveRecords(null, null, null);

  record Routed(Conversation conversation, Route route) {}

  /** A further copy of a message. {@code takesOver} tells whether it replaces a stubsession. */
  record Copy(Stubref stub, Predicate<StubBinding> takesOver) {}

  boolean mustWait(ParsedItem item) {
    return item instanceof ParsedItem.Message message
        && participants.stream().anyMatch(participant -> participant.mustWait(message));
  }

  /** Returns the item's conversation, or null for a notice or a parked item. */
  @Nullable Conversation route(InboundItem item, EntrySource source) {
    ParsedItem parsed = item.parsed();
    if (parsed instanceof ParsedItem.Message message) {
      return routeMessage(item, source, message, null).conversation();
    }
    if (parsed instanceof ParsedItem.Status status) {
      Placement placement = transaction.place(status.lookup());
      routeStatus(source, status, placement);
      return placement.conversation();
    }
    if (parsed instanceof ParsedItem.Call call) {
      Conversation conversation = transaction.place(call.lookup()).conversation();
      conversation.openWindow(earlier(call.at(), source.receivedAt()));
      events.addNotice(source, call.notice());
    } else if (parsed instanceof ParsedItem.Notice notice) {
      events.addNotice(source, notice);
    } else {
      events.addParked(source, item, ((ParsedItem.Parked) parsed).reason());
    }
    return null;
  }

  /** Routes the message by the table, unless it is a further copy for a stub. */
  Routed routeMessage(
      InboundItem item, EntrySource source, ParsedItem.Message message, @Nullable Copy copyFor) {
    RoutingOptions options = item.profile().settings().routingOptions();
    Placement placement = transaction.place(message.lookup());
    ProfileId profile = source.profile();
    Content content = message.routable().content();
    Conversation conversation = placement.conversation();
    // A tap on Allow or Reject is only logged. It is not routed and gets no sequence number.
    boolean isConsent =
        participants.stream().anyMatch(handler -> handler.consumeIfConsent(conversation, message));
    RoutingDecision decision = RoutingDecision.CONSENT;
    RoutingEvidence evidence = null;
    long sequence = 0;
    if (!isConsent) {
      LiveRecords records = transaction.liveRecords(conversation, content.replyTo());
      if (copyFor == null) {
        decision = table.message(profile, options, message.routable(), records);
        evidence = transaction.evidence(conversation, options, message.routable());
      } else {
        RoutableMessage copy = message.routable().addressedTo(copyFor.stub());
        decision = table.message(profile, options, copy, NO_RECORDS);
        evidence = RoutingEvidence.ofFurtherCopy(options, copy);
      }
      StubBinding session = records.stubSession();
      if (copyFor == null || session == null || copyFor.takesOver().test(session)) {
        updateRoutingRecords(conversation, source.id(), decision.route(), options);
      }
      sequence = conversation.nextSequence();
    }
    if (message.opensWindow()) {
      conversation.openWindow(earlier(content.sentAt(), source.receivedAt()));
    }
    conversation.setReplyContext(message.replyContext().after(conversation.replyContext()));
    InboundMessage inbound =
        new InboundMessage(
            source.id(),
            profile.channel(),
            profile.name(),
            conversation.peer(),
            conversation.id(),
            sequence,
            content,
            source.receivedAt());
    RawJson data = message.data().forPeer(conversation.peer());
    events.addMessage(source, placement, decision, evidence, inbound, data);
    for (IntakeParticipant.BatchHandler participant : participants) {
      participant.afterRouting(conversation, message).forEach(events::addStatus);
    }
    return new Routed(conversation, decision.route());
  }

  private void routeStatus(EntrySource source, ParsedItem.Status status, Placement placement) {
    StatusEvent notOurs =
        new StatusEvent(placement.conversation(), null, status.status(), status.data());
    HandledStatus handled =
        participants.stream()
            .flatMap(participant -> participant.onStatus(placement.conversation(), status).stream())
            .findFirst()
            .orElseGet(() -> new HandledStatus(notOurs, List.of(notOurs)));
    if (handled.toPublish().isEmpty()) {
      events.addStatus(
          source,
          handled.reported().withData(status.data()),
          placement.absorbed(),
          /* publish= */ false);
    }
    EntrySource next = source;
    for (StatusEvent event : handled.toPublish()) {
      events.addStatus(
          next, event.withData(status.data()), placement.absorbed(), /* publish= */ true);
      next = source.withId(Ids.next(transaction.now()));
    }
  }

  private void updateRoutingRecords(
      Conversation conversation, UUID message, Route route, RoutingOptions options) {
    if (route.kind() == RouteKind.NEXTREPLY) {
      conversation.useNextReply(message, transaction.now());
    } else if (options.keepsFirstStub()
        && (route.kind() == RouteKind.STUBADDRESS || route.kind() == RouteKind.DEFAULT)) {
      conversation.setStubSession(
          new StubBinding(requireNonNull(route.stubref()), null, transaction.now(), null));
    }
  }

  /** A sender's clock that runs ahead must not keep the reply window open for longer. */
  private static Instant earlier(@Nullable Instant sentAt, Instant receivedAt) {
    return sentAt != null && sentAt.isBefore(receivedAt) ? sentAt : receivedAt;
  }
}
