package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.SendReference;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Senders.ProfileSender;
import dev.switchboard.outbound.rate.RateBudget;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.outbound.window.Stash;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.lease.HeldLease;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/** Moves on the queues of the conversations that a claim has locked. */
final class QueueHeads {
  private final NotificationUnitOfWork work;
  private final Stash stash;
  private final ProviderFeedback feedback;

  QueueHeads(NotificationUnitOfWork work) {
    this.work = work;
    this.stash = Stash.of(work);
    this.feedback = new ProviderFeedback(work);
  }

  /**
   * Expires, fails or stashes what cannot be sent, and returns the notifications that can.
   *
   * @param whyFailed gives a reason if a notification that is due must fail without a call
   */
  List<Notification> advance(Function<Notification, Optional<String>> whyFailed) {
    work.loadWaiting(work.transaction.conversations(), Stash.CHUNK);
    List<Notification> ready = new ArrayList<>();
    for (Conversation conversation : work.transaction.conversations()) {
      stash.advance(conversation);
      Notification head = dueIn(conversation).orElse(null);
      if (head == null) {
        // A schedule that is out of date would make every claim take this conversation again.
        work.reschedule(conversation);
        continue;
      }
      Optional<String> failure = whyFailed.apply(head);
      if (head.state().isCalling()) {
        feedback.leaseExpired(head);
      } else if (head.state().blocksConversation()) {
        work.apply(head, new NotificationEvent.HoldEnded());
      } else if (failure.isPresent()) {
        work.apply(head, new NotificationEvent.Abandoned(NotificationStatus.FAILED, failure.get()));
      } else if (head.options().interactionRequest() && stash.stashed(conversation).isEmpty()) {
        String reason = "Nothing was stashed any more.";
        work.apply(head, new NotificationEvent.Abandoned(NotificationStatus.EXPIRED, reason));
      } else if (!stash.isBehindRelease(conversation, head)
          && !stash.stashIfNeeded(conversation, head)
          && feedback.checkOrder(head)) {
        ready.add(head);
      }
    }
    return ready;
  }

  /** Marks the next part of each notification as being called, as far as the budget allows. */
  List<ClaimedCall> startCalls(
      ProfileSender<?> sender, List<Notification> ready, RateBudget budget, PauseState pause) {
    if (ready.isEmpty()) {
      return List.of();
    }
    Map<UUID, String> parts = NotificationRows.parts(work.transaction.sql(), ready);
    // A thread's identifiers are message ids, which are no use as an address.
    Map<UUID, List<String>> identifiers =
        work.senders.channel(sender.profile().id().channel()).hasThreads()
            ? Map.of()
            : work.transaction.identifiersOf(ready.stream().map(work::conversationOf).toList());
    List<ClaimedCall> calls = new ArrayList<>();
    for (Notification notification : ready) {
      int index = notification.state().indexOf(NotificationState.Stage.WAITING);
      JsonNode part = Json.read(requireNonNull(parts.get(notification.id()))).get(index);
      if (!budget.trySpend(
          sender.channelSender().cost(part), requireNonNull(notification.state().dueAt()))) {
        break;
      }
      Conversation conversation = work.conversationOf(notification);
      Instant leaseUntil = work.now.plus(HeldLease.TERM);
      SendOptions options = notification.options();
      // A sandbox gets no statuses to wait for.
      boolean canBeOvertaken =
          !options.sandbox()
              && !sender.profile().settings().sandbox()
              && sender.channelSender().canBeOvertaken(part);
      work.apply(
          notification,
          new NotificationEvent.CallStarted(
              conversation.sequence(), leaseUntil, pause, canBeOvertaken));
      int resends = notification.part(index).resends();
      SendReference reference = new SendReference(notification.id(), index, resends, options.to());
      List<String> known = identifiers.getOrDefault(conversation.id(), List.of());
      SendCall call = new SendCall(part, options.to(), known, reference);
      calls.add(new ClaimedCall(sender, call, notification.state().calls(), options));
    }
    return calls;
  }

  /** A deferred copy waits beside the queue, so it goes only while the queue's head is not due. */
  private Optional<Notification> dueIn(Conversation conversation) {
    List<Notification> blocking =
        work.loaded(conversation, one -> one.state().blocksConversation());
    List<Notification> queued = work.loaded(conversation, NotificationStatus.QUEUED);
    Stream<Notification> candidates =
        blocking.isEmpty()
            ? Stream.concat(
                queued.stream().filter(one -> !one.options().deferredCopy()).limit(1),
                queued.stream().filter(one -> one.options().deferredCopy()))
            : blocking.stream();
    return candidates
        .filter(one -> !requireNonNull(one.state().dueAt()).isAfter(work.now))
        .findFirst();
  }
}
