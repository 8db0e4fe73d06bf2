package dev.switchboard.outbound.api;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.api.NotificationService.Queued;
import dev.switchboard.outbound.api.PlatformMessage.Recipient;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.outbound.window.Stash;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Queues one checked request. The caller first locks the conversations of {@link #lookups}. */
final class NotificationEnqueuer {
  /** Each recipient has a copy of the message, and all the copies are in memory together. */
  private static final int MAX_MEGABYTES = 16;

  private static final String TOO_LARGE =
      "makes more than " + MAX_MEGABYTES + " MB of messages in all; send them in several requests";

  private final NotificationRequest request;
  private final List<Copy> copies = new ArrayList<>();

  private record Copy(PlatformMessage message, Recipient recipient, PeerLookup lookup) {}

  NotificationEnqueuer(NotificationRequest request, List<PlatformMessage> messages) {
    this.request = request;
    for (PlatformMessage message : messages) {
      for (Recipient recipient : message.recipients().values()) {
        Identifier peer = message.channel().hasThreads() ? thread(message) : recipient.identifier();
        ProfileId profile = message.profileSender().profile().id();
        copies.add(new Copy(message, recipient, PeerLookup.addressed(profile, peer)));
      }
    }
  }

  List<PeerLookup> lookups() {
    return copies.stream().map(Copy::lookup).toList();
  }

  List<Queued> enqueue(NotificationUnitOfWork work) {
    work.loadWaiting(work.transaction.conversations(), /* maxStashed= */ 1);
    Set<Conversation> reached = new HashSet<>();
    List<Queued> queued = new ArrayList<>();
    for (Copy copy : copies) {
      if (work.transaction.find(copy.lookup()).isEmpty()) {
        checkNewConversation(copy.message(), copy.recipient());
      }
      Conversation conversation = work.transaction.place(copy.lookup()).conversation();
      if (reached.add(conversation)) {
        queued.add(add(work, conversation, copy.message(), copy.recipient()));
      }
      Check.that(work.addedLength() <= MAX_MEGABYTES << 20, "send_to", TOO_LARGE);
    }
    return queued;
  }

  private Queued add(
      NotificationUnitOfWork work,
      Conversation conversation,
      PlatformMessage message,
      Recipient recipient) {
    Profile<?> profile = message.profileSender().profile();
    MessageDraft.Prepared prepared =
        message.draft().prepare(conversation.peer(), conversation.replyContext());
    SendOptions options =
        new SendOptions(
            profile.id().channel(),
            profile.name(),
            recipient.identifier().value(),
            request.stubref() == null ? null : request.stubref().value(),
            /* interactionRequest= */ false,
            message.draft().needsWindow(),
            message.draft().allStatuses(),
            prepared.messageId(),
            message.routing(),
            profile.settings().sandbox(),
            /* deferredCopy= */ false);
    if (message.session().cancelCurrentExistingStubsession()) {
      conversation.setStubSession(null);
    }
    // This also sets the request's stubsession. Its nextreply is set just before the first call.
    Notification notification =
        work.add(
            conversation, requireNonNullElse(request.priority(), 0), options, prepared.parts());
    conversation.setReplyContext(prepared.replyContext());
    Optional.ofNullable(prepared.messageId())
        .flatMap(message.channel()::identifierOfMessage)
        .ifPresent(id -> work.transaction.link(conversation, lookup(message, id)));
    Stash.of(work).stashIfNeeded(conversation, notification);
    String sessionuuid = message.channel().hasThreads() ? conversation.peer() : null;
    return new Queued(
        notification.id(), options.channel(), options.to(), notification.status(), sessionuuid);
  }

  private static void checkNewConversation(PlatformMessage message, Recipient recipient) {
    Check.that(
        message.session().sessionuuid() == null,
        message.sessionuuidField(),
        "names no thread of this mailbox; leave it out to start one");
    Optional<String> complaint = message.draft().whyNotNew(recipient.identifier());
    if (complaint.isPresent()) {
      throw RequestException.invalid(recipient.field(), complaint.get());
    }
  }

  /** Returns the thread that the request continues, or else a new one. */
  private static Identifier thread(PlatformMessage message) {
    try {
      String given = message.session().sessionuuid();
      return message.channel().identifier(given == null ? UUID.randomUUID().toString() : given);
    } catch (RequestException unreadable) {
      throw unreadable.withField(message.sessionuuidField());
    }
  }

  private static PeerLookup lookup(PlatformMessage message, Identifier peer) {
    return PeerLookup.of(message.profileSender().profile().id(), peer);
  }
}
