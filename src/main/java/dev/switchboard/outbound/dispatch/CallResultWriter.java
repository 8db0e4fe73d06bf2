package dev.switchboard.outbound.dispatch;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationLocks;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.SendReference;
import dev.switchboard.outbound.pause.PauseEvent;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.outbound.rate.Pauses;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.platform.database.TimeLimits;
import dev.switchboard.platform.lease.HeldLease;
import dev.switchboard.profile.Profile;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Stores the results of a profile's calls, many in one transaction. */
@Singleton
final class CallResultWriter {
  /** All of a profile's conversations wait for a claim or a batch of results, so both are short. */
  static final TimeLimits LIMITS = new TimeLimits(Duration.ofMillis(250), Duration.ofSeconds(2));

  private final ConversationTransactions transactions;
  private final Notifications notifications;

  /** The outcome is null while the call is in flight. Storing it then only renews the lease. */
  record CallResult(HeldLease<ClaimedCall> lease, @Nullable SendOutcome outcome) {
    static CallResult leaseRenewal(HeldLease<ClaimedCall> lease) {
      return new CallResult(lease, null);
    }

    ClaimedCall claimed() {
      return lease.claim();
    }

    /** Returns the result without anything that the provider wrote, which may be unstorable. */
    CallResult withoutDetails() {
      ProviderError error =
          new ProviderError(null, "The provider's answer could not be stored.", null);
      if (outcome instanceof SendOutcome.Accepted accepted) {
        return new CallResult(
            lease,
            new SendOutcome.Accepted(
                List.of(), List.of(), accepted.sent(), /* moved= */ false, accepted.deferred()));
      }
      if (outcome instanceof SendOutcome.Retry retry) {
        return new CallResult(lease, new SendOutcome.Retry(retry.cause(), Duration.ZERO, error));
      }
      if (outcome instanceof SendOutcome.WindowClosed) {
        return new CallResult(lease, new SendOutcome.WindowClosed(error));
      }
      return outcome == null
          ? this
          : new CallResult(
              lease,
              outcome instanceof SendOutcome.Failed
                  ? new SendOutcome.Failed(error)
                  : new SendOutcome.Unknown(error));
    }

    /** Returns the identifiers that the provider's answer adds to the conversation. */
    List<PeerLookup> aliases() {
      return outcome instanceof SendOutcome.Accepted accepted
          ? accepted.aliases().stream()
              .filter(alias -> !claimed().call().identifiers().contains(alias.value()))
              .map(alias -> PeerLookup.of(claimed().options().profileId(), alias))
              .toList()
          : List.of();
    }
  }

  CallResultWriter(ConversationTransactions transactions, Notifications notifications) {
    this.transactions = transactions;
    this.notifications = notifications;
  }

  /** Stores what a probe or a status has shown about the profile. */
  void report(Profile<?> profile, List<PauseEvent> events) {
    transactions.run(
        locks -> {
          Pauses.report(locks.sql(), profile, events, locks.now());
          return events;
        });
  }

  static void storePauseEvents(NotificationUnitOfWork work, Profile<?> profile) {
    List<PauseEvent> events = work.pauseEvents().getOrDefault(profile.id(), List.of());
    Pauses.report(work.transaction.sql(), profile, events, work.now);
  }

  /**
   * Returns the results that must be tried again, because their conversation is locked. All the
   * calls were made with one version of the profile.
   */
  List<CallResult> store(List<CallResult> batch) {
    return transactions.run(LIMITS, locks -> store(locks, batch));
  }

  private List<CallResult> store(ConversationLocks locks, List<CallResult> batch) {
    Map<UUID, UUID> conversationIds =
        NotificationRows.conversationsOf(
            locks.sql(), batch.stream().map(result -> result.claimed().notificationId()).toList());
    ConversationTransaction transaction =
        locks.lockIfFree(
            batch.stream().flatMap(result -> result.aliases().stream()).toList(),
            conversationIds.values());
    NotificationUnitOfWork work = notifications.in(transaction);
    work.load(conversationIds.keySet());
    List<CallResult> postponed = new ArrayList<>();

    for (CallResult result : batch) {
      UUID conversationId = conversationIds.get(result.claimed().notificationId());
      if (conversationId == null) {
        continue; // The conversation was erased during the call.
      }
      Conversation conversation = transaction.find(conversationId);
      if (conversation == null || result.aliases().stream().anyMatch(transaction::isBusy)) {
        postponed.add(result);
        continue;
      }
      for (PeerLookup alias : result.aliases()) {
        if (result.outcome() instanceof SendOutcome.Accepted accepted && accepted.moved()) {
          transaction.specificReplies().removeAll(conversation);
        }
        conversation = transaction.link(conversation, alias);
      }
      work.find(conversation, result.claimed().notificationId())
          .ifPresent(notification -> apply(work, notification, result));
    }
    Profile<?> profile = batch.get(batch.size() - 1).claimed().sender().profile();
    transaction.join(WriteStep.SEND_RATE, () -> storePauseEvents(work, profile));
    return postponed;
  }

  private static void apply(
      NotificationUnitOfWork work, Notification notification, CallResult result) {
    SendReference reference = result.claimed().call().reference();
    int part = reference.part();
    if (notification.part(part).resends() != reference.resends()) {
      return;
    }
    SendOutcome outcome = result.outcome();
    if (outcome == null) {
      work.apply(
          notification, new NotificationEvent.LeaseRenewed(part, work.now.plus(HeldLease.TERM)));
    } else {
      new ProviderFeedback(work)
          .callEnded(notification, part, result.claimed().callNumber(), outcome);
    }
  }
}
