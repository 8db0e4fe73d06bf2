package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationLocks;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.SendReference;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.queue.Senders.ProfileSender;
import dev.switchboard.outbound.rate.RateBudget;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.outbound.window.Stash;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.lease.HeldLease;
import dev.switchboard.profile.ProfileCache;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Claims a profile's next calls, for the most urgent conversations first and within its rate. */
@Singleton
final class SendClaimer {
  private static final int MAX_CONVERSATIONS = 200;
  private static final int MAX_STASHED_LOADED = 200;
  private static final Duration DELAY_WHILE_LOCKED = Duration.ofMillis(5);
  private static final Duration DELAY_WHILE_RELOADING = Duration.ofMillis(20);

  private final ConversationTransactions transactions;
  private final Notifications notifications;
  private final Senders senders;
  private final ProfileCache profiles;

  /** The delay before the next claim is null if nothing more is known to be due. */
  record ClaimResult(List<ClaimedCall> calls, @Nullable Duration delay) {
    static ClaimResult none(@Nullable Duration delay) {
      return new ClaimResult(List.of(), delay);
    }
  }

  SendClaimer(
      ConversationTransactions transactions,
      Notifications notifications,
      Senders senders,
      ProfileCache profiles) {
    this.transactions = transactions;
    this.notifications = notifications;
    this.senders = senders;
    this.profiles = profiles;
  }

  ClaimResult claim(ProfileId profile, int inFlight) {
    // A deleted profile has no sender. Its notifications are failed, which needs no rate.
    ProfileSender<?> sender = senders.find(profile).orElse(null);
    int maxCalls =
        sender == null
            ? MAX_CONVERSATIONS
            : Math.min(MAX_CONVERSATIONS, sender.rateLimit().maxConcurrent() - inFlight);
    return maxCalls <= 0
        ? ClaimResult.none(null)
        : transactions.run(locks -> claim(locks, profile, sender, maxCalls));
  }

  private ClaimResult claim(
      ConversationLocks locks, ProfileId profile, @Nullable ProfileSender<?> sender, int maxCalls) {
    Sql sql = locks.sql();
    SendRates.Rate rate = SendRates.lock(sql, profile).orElse(null);
    if (rate == null) {
      return ClaimResult.none(DELAY_WHILE_LOCKED);
    }
    if (!Objects.equals(
        rate.profileVersion(), sender == null ? null : sender.profile().version())) {
      sql.afterCommit(profiles::refreshSoon);
      return ClaimResult.none(DELAY_WHILE_RELOADING);
    }
    if (rate.pausedUntil() != null && rate.pausedUntil().isAfter(locks.now())) {
      // Leases and stashes still expire while the profile is paused.
      List<Long> noCalls = List.of((long) NotificationRows.NEEDS_NO_CALL);
      advanceQueues(locks.lockDueToSend(profile, noCalls, MAX_CONVERSATIONS), sender);
      return ClaimResult.none(null);
    }
    RateBudget budget =
        new RateBudget(
            rate, sender == null ? Integer.MAX_VALUE : sender.rateLimit().perSecond(), locks.now());
    if (budget.available() == 0) {
      return ClaimResult.none(budget.delay());
    }
    int limit = sender == null ? maxCalls : (int) Math.min(maxCalls, budget.available());
    ConversationTransaction transaction =
        locks.lockDueToSend(profile, NotificationRows.URGENCIES, limit);
    transaction.join(WriteStep.SEND_RATE, () -> budget.write(sql, profile));
    List<Notification> ready = advanceQueues(transaction, sender);
    List<ClaimedCall> calls =
        ready.isEmpty()
            ? List.of()
            : startCalls(transaction, requireNonNull(sender), ready, budget);
    int due = transaction.conversations().size();
    boolean moreMayBeDue = due == limit || calls.size() < due;
    return new ClaimResult(calls, moreMayBeDue ? budget.delay() : null);
  }

  /** Expires, fails or stashes what cannot be sent, and returns the notifications that can. */
  private List<Notification> advanceQueues(
      ConversationTransaction transaction, @Nullable ProfileSender<?> sender) {
    NotificationUnitOfWork work = notifications.in(transaction);
    Stash stash = Stash.of(work);
    work.loadWaiting(transaction.conversations(), MAX_STASHED_LOADED);
    Optional<String> whyCannotSend =
        sender == null ? Optional.of("The profile has been deleted.") : sender.whyCannotSend();
    List<Notification> ready = new ArrayList<>();
    for (Conversation conversation : transaction.conversations()) {
      stash.expire(conversation);
      Notification head =
          Stream.concat(
                  work.loaded(conversation, loaded -> loaded.state().isCalling()).stream(),
                  work.loaded(conversation, NotificationStatus.QUEUED).stream())
              .findFirst()
              .orElse(null);
      if (head == null || requireNonNull(head.state().dueAt()).isAfter(work.now)) {
        continue;
      }
      if (head.state().isCalling()) {
        new ProviderFeedback(work).leaseExpired(head);
      } else if (whyCannotSend.isPresent()) {
        work.apply(
            head, new NotificationEvent.Abandoned(NotificationStatus.FAILED, whyCannotSend.get()));
      } else if (head.options().interactionRequest() && stash.stashed(conversation).isEmpty()) {
        String reason = "Nothing was stashed any more.";
        work.apply(head, new NotificationEvent.Abandoned(NotificationStatus.EXPIRED, reason));
      } else if (!stash.stashIfNeeded(conversation, head)) {
        ready.add(head);
      }
    }
    return ready;
  }

  private List<ClaimedCall> startCalls(
      ConversationTransaction transaction,
      ProfileSender<?> sender,
      List<Notification> ready,
      RateBudget budget) {
    NotificationUnitOfWork work = notifications.in(transaction);
    Map<UUID, String> parts = NotificationRows.parts(transaction.sql(), ready);
    // A thread's identifiers are message ids, which are no use as an address.
    Map<UUID, List<String>> identifiers =
        senders.channel(sender.profile().id().channel()).hasThreads()
            ? Map.of()
            : transaction.identifiersOf(ready.stream().map(work::conversationOf).toList());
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
      work.apply(
          notification, new NotificationEvent.CallStarted(conversation.sequence(), leaseUntil));
      SendOptions options = notification.options();
      int resends = notification.part(index).resends();
      SendReference reference = new SendReference(notification.id(), index, resends, options.to());
      List<String> known = identifiers.getOrDefault(conversation.id(), List.of());
      SendCall call = new SendCall(part, options.to(), known, reference);
      calls.add(new ClaimedCall(sender, call, notification.state().calls(), options));
    }
    return calls;
  }
}
