package dev.switchboard.outbound.dispatch;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationLocks;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.queue.Senders.ProfileSender;
import dev.switchboard.outbound.rate.Pauses;
import dev.switchboard.outbound.rate.RateBudget;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Claims a profile's next calls, for the most urgent conversations first and within its rate. */
@Singleton
final class SendClaimer {
  private static final Logger LOG = Logger.getLogger(SendClaimer.class);
  private static final int MAX_CONVERSATIONS = 200;

  private static final Duration DELAY_WHILE_LOCKED = Duration.ofMillis(5);
  private static final Duration DELAY_WHILE_RELOADING = Duration.ofMillis(20);

  private final ConversationTransactions transactions;
  private final Notifications notifications;
  private final Senders senders;
  private final ProfileCache profiles;

  /** The delay before the next claim is null if nothing more is known to be due. */
  record ClaimResult(List<ClaimedCall> calls, @Nullable Probe probe, @Nullable Duration delay) {
    static ClaimResult none(@Nullable Duration delay) {
      return new ClaimResult(List.of(), null, delay);
    }
  }

  /** A harmless call that this node is to make for a paused profile. */
  record Probe(ProfileSender<?> sender, Instant at) {}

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

  ClaimResult claim(ProfileId profile, int inFlight, ClaimIsolation isolation) {
    // A deleted profile has no sender. Its notifications are failed, which needs no rate.
    ProfileSender<?> sender = senders.find(profile).orElse(null);
    int maxCalls =
        sender == null
            ? MAX_CONVERSATIONS
            : Math.min(MAX_CONVERSATIONS, sender.rateLimit().maxConcurrent() - inFlight);
    if (maxCalls <= 0) {
      return ClaimResult.none(null);
    }
    int limit = isolation.begin(MAX_CONVERSATIONS);
    try {
      ClaimResult result =
          transactions.run(
              CallResultWriter.LIMITS,
              locks -> new Claim(locks, profile, sender, isolation, limit).run(maxCalls));
      isolation.succeeded();
      return result;
    } catch (RuntimeException e) {
      PendingResults.throwIfDatabaseIsAway(e);
      if (!isolation.failed()) {
        throw e;
      }
      LOG.warn("A conversation of " + profile.key() + " cannot send, and is set aside", e);
      return ClaimResult.none(Duration.ZERO);
    }
  }

  /** One transaction, which holds the profile's rate row. */
  private final class Claim {
    private final ConversationLocks locks;
    private final ProfileId profile;
    private final @Nullable ProfileSender<?> sender;
    private final ClaimIsolation isolation;
    private final int maxConversations;
    private final DueConversations due;
    private final Instant now;

    Claim(
        ConversationLocks locks,
        ProfileId profile,
        @Nullable ProfileSender<?> sender,
        ClaimIsolation isolation,
        int maxConversations) {
      this.locks = locks;
      this.profile = profile;
      this.sender = sender;
      this.isolation = isolation;
      this.maxConversations = maxConversations;
      this.due = new DueConversations(locks.sql(), profile, isolation.leftOut());
      this.now = locks.now();
    }

    ClaimResult run(int maxCalls) {
      SendRates.Rate rate = SendRates.lock(locks.sql(), profile).orElse(null);
      if (rate == null) {
        return ClaimResult.none(DELAY_WHILE_LOCKED);
      }
      if (!Objects.equals(
          rate.profileVersion(), sender == null ? null : sender.profile().version())) {
        locks.sql().afterCommit(profiles::refreshSoon);
        return ClaimResult.none(DELAY_WHILE_RELOADING);
      }
      RateBudget budget =
          new RateBudget(
              rate, sender == null ? Integer.MAX_VALUE : sender.rateLimit().perSecond(), now);
      if (sender != null && rate.pause() instanceof PauseState.Paused pause) {
        return whilePaused(sender, pause, budget);
      }
      if (budget.available() == 0) {
        return ClaimResult.none(budget.delay());
      }
      long allowed = sender == null ? maxCalls : Math.min(maxCalls, budget.available());
      return whileReady((int) Math.min(allowed, maxConversations), rate.pause(), budget);
    }

    private ClaimResult whileReady(int limit, PauseState pause, RateBudget budget) {
      ConversationTransaction transaction =
          due.leftOut().isEmpty()
              ? locks.lockDueToSend(profile, NotificationRows.URGENCIES, limit)
              : locks.lockIfFree(List.of(), due.mostUrgent(NotificationRows.URGENCIES, now, limit));
      QueueHeads heads = headsOf(transaction, budget);
      Optional<String> whyCannotSend =
          sender == null ? Optional.of("The profile has been deleted.") : sender.whyCannotSend();
      List<Notification> ready = heads.advance(head -> whyCannotSend);
      List<ClaimedCall> calls =
          sender == null ? List.of() : heads.startCalls(sender, ready, budget, pause);
      int taken = transaction.conversations().size();
      boolean moreMayBeDue = taken == limit || calls.size() < taken;
      return new ClaimResult(calls, null, moreMayBeDue ? budget.delay() : null);
    }

    /**
     * Leases, holds and stashes still expire, and the next check is made when its time has come.
     */
    private ClaimResult whilePaused(
        ProfileSender<?> sender, PauseState.Paused pause, RateBudget budget) {
      boolean checkIsDue = !pause.until().isAfter(now);
      if (checkIsDue && pause.needsProbe()) {
        Pauses.write(locks.sql(), sender.profile(), pause, pause.startCheck(now));
        return new ClaimResult(List.of(), new Probe(sender, now), null);
      }
      List<UUID> trial = List.of();
      if (checkIsDue) {
        trial = pause.triesNewest(now) ? due.newest(now) : due.oldest(now, 1);
        if (trial.isEmpty() && pause.endsWhenIdle()) {
          Pauses.write(locks.sql(), sender.profile(), pause, new PauseState.Ready(null));
          return ClaimResult.none(Duration.ZERO);
        }
      }
      Optional<Instant> tooOld = pause.givesUpBefore();
      List<UUID> wanted = new ArrayList<>(trial);
      wanted.addAll(due.mostUrgent(DueConversations.WITHOUT_CALL, now, maxConversations));
      tooOld.ifPresent(limit -> wanted.addAll(due.oldest(limit, maxConversations)));
      List<UUID> ids = wanted.stream().distinct().limit(maxConversations).toList();
      QueueHeads heads = headsOf(locks.lockIfFree(List.of(), ids), budget);
      String givenUp = "The provider has been down for 24 hours: " + pause.error().text();
      List<Notification> ready =
          heads.advance(
              head -> tooOld.filter(head.state().queuedAt()::isBefore).map(limit -> givenUp));
      if (trial.isEmpty()) {
        return ClaimResult.none(null);
      }
      UUID chosen = trial.get(0);
      ready.removeIf(head -> !head.conversationId().equals(chosen));
      List<ClaimedCall> calls = heads.startCalls(sender, ready, budget, pause);
      if (calls.isEmpty()) {
        return ClaimResult.none(budget.delay().plus(DELAY_WHILE_RELOADING));
      }
      Pauses.write(locks.sql(), sender.profile(), pause, pause.startCheck(now));
      return new ClaimResult(calls, null, null);
    }

    private QueueHeads headsOf(ConversationTransaction transaction, RateBudget budget) {
      isolation.took(transaction.conversations().stream().map(Conversation::id).toList());
      NotificationUnitOfWork work = notifications.in(transaction);
      transaction.join(WriteStep.SEND_RATE, () -> budget.write(locks.sql(), profile));
      if (sender != null) {
        Profile<?> version = sender.profile();
        transaction.join(
            WriteStep.SEND_RATE, () -> CallResultWriter.storePauseEvents(work, version));
      }
      return new QueueHeads(work);
    }
  }
}
