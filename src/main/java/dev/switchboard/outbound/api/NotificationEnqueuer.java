package dev.switchboard.outbound.api;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationRows;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.dispatch.SendDispatcher;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.RoutingRecords;
import dev.switchboard.outbound.queue.SendOptions;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.queue.Stash;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Queues a checked request in one transaction, and changes the stubsessions with it. */
@Singleton
final class NotificationEnqueuer {
  /** Each recipient has a copy of the message, and all of them pass through memory. */
  private static final int MOST_MEGABYTES = 16;

  private final ConversationRows conversationRows;
  private final Senders senders;
  private final SendDispatcher dispatcher;

  private record Addressed(
      NotificationRequestReader.Order order,
      NotificationRequestReader.Recipient recipient,
      PeerLookup lookup) {}

  NotificationEnqueuer(
      ConversationRows conversationRows, Senders senders, SendDispatcher dispatcher) {
    this.conversationRows = conversationRows;
    this.senders = senders;
    this.dispatcher = dispatcher;
  }

  List<NotificationService.Queued> queue(
      Sql sql,
      Instant now,
      NotificationRequest request,
      List<NotificationRequestReader.Order> orders) {
    List<Addressed> all =
        orders.stream()
            .flatMap(
                order ->
                    order.recipients().values().stream()
                        .map(
                            recipient ->
                                new Addressed(
                                    order, recipient, lookup(order, recipient.identifier()))))
            .toList();
    LockedConversations conversations =
        LockedConversations.awaited(
            conversationRows, sql, now, all.stream().map(Addressed::lookup).toList());
    NotificationUnitOfWork ledger = new NotificationUnitOfWork(sql, now, conversations, senders);
    ledger.loadWaiting(
        all.stream().flatMap(one -> conversations.named(one.lookup()).stream()).toList(), 1);
    Stash stash = new Stash(ledger);
    Set<Conversation> reached = new HashSet<>();
    List<NotificationService.Queued> queued = new ArrayList<>();
    for (Addressed addressed : all) {
      Conversation conversation = conversationOf(addressed, conversations);
      if (reached.add(conversation)) {
        queued.add(add(ledger, stash, conversation, addressed, request));
      }
      Check.that(
          ledger.addedLength() <= MOST_MEGABYTES << 20,
          "send_to",
          "makes more than "
              + MOST_MEGABYTES
              + " MB of messages in all; send them in several requests");
    }
    conversations.save();
    stash.queueRequests();
    ledger.save();
    for (NotificationRequestReader.Order order : orders) {
      ProfileId profile = order.via().profile().id();
      SendRates.create(sql, profile);
      sql.afterCommit(() -> dispatcher.wake(profile));
    }
    return queued;
  }

  private PeerLookup lookup(NotificationRequestReader.Order order, Identifier recipient) {
    ProfileId profile = order.via().profile().id();
    Identifier identifier = recipient;
    if (order.via().sender().hasThreads()) {
      try {
        identifier =
            senders
                .addressing(profile.channel())
                .identifier(
                    requireNonNullElse(
                        order.session().sessionuuid(), UUID.randomUUID().toString()));
      } catch (RequestException unreadable) {
        throw unreadable.withField(sessionField(order));
      }
    }
    return PeerLookup.of(profile, PeerIdentifiers.knownAs(List.of(identifier)));
  }

  private static Conversation conversationOf(
      Addressed addressed, LockedConversations conversations) {
    if (conversations.named(addressed.lookup()).isEmpty()) {
      Check.that(
          addressed.order().session().sessionuuid() == null,
          sessionField(addressed.order()),
          "names no thread of this mailbox; leave it out to start one");
      addressed
          .order()
          .draft()
          .whyNotNew(addressed.recipient().identifier())
          .ifPresent(
              complaint -> {
                throw RequestException.invalid(addressed.recipient().field(), complaint);
              });
    }
    return conversations.place(addressed.lookup()).conversation();
  }

  private NotificationService.Queued add(
      NotificationUnitOfWork ledger,
      Stash stash,
      Conversation conversation,
      Addressed addressed,
      NotificationRequest request) {
    NotificationRequestReader.Order order = addressed.order();
    ProfileId profile = order.via().profile().id();
    MessageDraft.Prepared prepared =
        order.draft().prepare(conversation.peer(), conversation.replyContext());
    SendOptions terms =
        new SendOptions(
            profile.channel(),
            profile.name(),
            addressed.recipient().identifier().value(),
            request.stubref() == null ? null : request.stubref().value(),
            false,
            order.draft().needsWindow(),
            order.draft().allStatuses(),
            prepared.messageId(),
            order.routing(),
            order.via().profile().settings().sandbox());
    Notification notification =
        Notification.queued(
            conversation,
            requireNonNullElse(request.priority(), 0),
            terms,
            prepared.parts().size(),
            ledger.now);
    ledger.add(notification, prepared.parts());
    if (order.routing().setsSession()) {
      new RoutingRecords(ledger).setSession(conversation, notification);
    } else if (order.session().cancelCurrentExistingStubsession()) {
      ledger.conversations.setStubSession(conversation, null);
    }
    ledger.conversations.setReplyContext(conversation, prepared.replyContext());
    Optional.ofNullable(prepared.messageId())
        .flatMap(senders.addressing(profile.channel())::identifierOfMessage)
        .ifPresent(
            id ->
                ledger.conversations.link(
                    conversation, PeerLookup.of(profile, PeerIdentifiers.knownAs(List.of(id)))));
    if (stash.holdsBack(conversation, notification)) {
      stash.put(conversation, notification, null);
    }
    return new NotificationService.Queued(
        notification.id,
        profile.channel(),
        terms.to(),
        notification.status,
        order.via().sender().hasThreads() ? conversation.peer() : null);
  }

  private static String sessionField(NotificationRequestReader.Order order) {
    return "platforms." + order.via().sender().platform() + ".stubsession.sessionuuid";
  }
}
