package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.send.SendCall;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationRows;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.inbound.intake.StatusLog;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.SendReference;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationStatus;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.RoutingRecords;
import dev.switchboard.outbound.queue.SendOptions;
import dev.switchboard.outbound.queue.SendProgress;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.queue.Settlement;
import dev.switchboard.outbound.queue.Stash;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileCache;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the next messages of one profile: the most urgent people first, within its rate. */
@Singleton
final class SendClaimer {
  /** After a stall a profile makes up for this much time, and no more. */
  private static final Duration CATCH_UP = Duration.ofMillis(100);

  /** A little under the limit, since calls do not arrive as evenly as they leave. */
  private static final double SHARE_OF_RATE = 0.985;

  private static final int MOST = 200;
  private static final List<Long> NO_CALLS = List.of((long) NotificationRows.NEEDS_NO_CALL);
  private static final Duration SOON = Duration.ofMillis(5);

  private final Database database;
  private final ConversationRows conversationRows;
  private final Senders senders;
  private final ProfileCache profiles;
  private final StatusLog statuses;

  /** The pause is null if nothing more is known to be due. */
  record Turn(List<ClaimedCall> calls, @Nullable Duration pause) {}

  SendClaimer(
      Database database,
      ConversationRows conversationRows,
      Senders senders,
      ProfileCache profiles,
      StatusLog statuses) {
    this.database = database;
    this.conversationRows = conversationRows;
    this.senders = senders;
    this.profiles = profiles;
    this.statuses = statuses;
  }

  Turn take(ProfileId profile, int inFlight) {
    long startedAt = System.nanoTime();
    Senders.Bound<?> via = senders.find(profile).orElse(null);
    int room = via == null ? MOST : Math.min(MOST, via.pace().atOnce() - inFlight);
    if (room <= 0) {
      return new Turn(List.of(), null);
    }
    return database.transaction(
        (sql, now) -> {
          SendRates.Rate rate = SendRates.lock(sql, profile).orElse(null);
          if (rate == null) {
            return new Turn(List.of(), SOON);
          }
          if (!Objects.equals(
              rate.profileVersion(), via == null ? null : via.profile().version())) {
            sql.afterCommit(profiles::refreshSoon);
            return new Turn(List.of(), SOON.multipliedBy(4));
          }
          return new Round(sql, now, profile, via, startedAt, rate).take(room);
        });
  }

  private final class Round {
    private final Sql sql;
    private final Instant now;
    private final ProfileId profile;
    private final Senders.@Nullable Bound<?> via;
    private final long startedAt;
    private final Duration interval;
    private final NotificationUnitOfWork ledger;
    private final Stash stash;
    private final Map<Notification, Conversation> going = new LinkedHashMap<>();
    private final SendRates.Rate rate;
    private Instant slot;

    Round(
        Sql sql,
        Instant now,
        ProfileId profile,
        Senders.@Nullable Bound<?> via,
        long startedAt,
        SendRates.Rate rate) {
      this.rate = rate;
      this.sql = sql;
      this.now = now;
      this.profile = profile;
      this.via = via;
      this.startedAt = startedAt;
      this.interval =
          Duration.ofNanos(
              via == null ? 1 : 1 + (long) (1e9 / SHARE_OF_RATE / via.pace().perSecond()));
      this.ledger =
          new NotificationUnitOfWork(
              sql, now, new LockedConversations(conversationRows, sql, now, List.of()), senders);
      this.stash = new Stash(ledger);
      this.slot = later(rate.nextSlot(), rate.recent().count(now) == 0 ? now : now.minus(CATCH_UP));
    }

    Turn take(int room) {
      if (rate.pausedUntil() != null && rate.pausedUntil().isAfter(now)) {
        slot = rate.pausedUntil();
        serve(ledger.conversations.lockDueToSend(profile, NO_CALLS, MOST));
        return new Turn(List.of(), null);
      }
      int allowed = via == null ? room : via.pace().perSecond() - rate.recent().count(now);
      if (slot.isAfter(now) || allowed <= 0) {
        return new Turn(
            List.of(),
            slot.isAfter(now) ? Duration.between(now, slot) : rate.recent().untilFewer(now));
      }
      int limit =
          via == null
              ? room
              : (int)
                  Math.min(
                      Math.min(room, allowed), Duration.between(slot, now).dividedBy(interval) + 1);
      List<Conversation> due =
          ledger.conversations.lockDueToSend(profile, NotificationRows.URGENCIES, limit);
      List<ClaimedCall> calls = serve(due);
      if (!calls.isEmpty()) {
        SendRates.use(sql, profile, slot, rate.recent().plus(calls.size(), now));
      }
      boolean mayBeMore = due.size() == limit || calls.size() < due.size();
      return new Turn(calls, mayBeMore ? Duration.between(now, later(slot, now)) : null);
    }

    private List<ClaimedCall> serve(List<Conversation> due) {
      ledger.loadWaiting(due, MOST);
      due.forEach(this::visit);
      List<ClaimedCall> calls = calls();
      ledger.conversations.save();
      stash.queueRequests();
      ledger.save();
      statuses.publish(sql, now, ledger.takeStatuses());
      return calls;
    }

    private void visit(Conversation conversation) {
      stash.expire(conversation);
      Notification head =
          Stream.concat(
                  ledger.of(conversation, Notification::isCalling).stream(),
                  ledger.of(conversation, NotificationStatus.QUEUED).stream())
              .findFirst()
              .orElse(null);
      if (head == null || requireNonNull(head.dueAt).isAfter(now)) {
        return;
      }
      boolean lost = head.has(SendProgress.Stage.CALLING);
      Settlement settlement =
          new Settlement(
              ledger,
              stash,
              conversation,
              head,
              head.first(lost ? SendProgress.Stage.CALLING : SendProgress.Stage.WAITING));
      Optional<String> unable =
          via == null ? Optional.of("The profile has been deleted.") : via.whyUnable();
      if (lost) {
        settlement.lose(
            new ProviderError(
                null,
                "The node that was sending it stopped before it had the provider's answer.",
                null));
      } else if (unable.isPresent()) {
        settlement.fail(new ProviderError(null, unable.get(), null));
      } else if (head.terms.request()
          && ledger.of(conversation, NotificationStatus.STASHED).isEmpty()) {
        ledger.advance(
            conversation,
            head,
            NotificationStatus.EXPIRED,
            new ProviderError(null, "Nothing was stashed any more.", null));
      } else if (stash.holdsBack(conversation, head)) {
        stash.put(conversation, head, null);
      } else if (!slot.isAfter(now)) {
        // No credit for the time before it was due, so an idle profile starts without a burst.
        slot = later(slot, requireNonNull(head.dueAt)).plus(interval);
        going.put(head, conversation);
      }
    }

    private List<ClaimedCall> calls() {
      if (going.isEmpty()) {
        return List.of();
      }
      Map<UUID, String> parts =
          NotificationRows.parts(sql, going.keySet().stream().map(one -> one.id).toList());
      Map<UUID, List<String>> identifiers =
          senders.of(profile.channel()).hasThreads()
              ? Map.of()
              : conversationRows.identifiers(sql, going.values());
      RoutingRecords records = new RoutingRecords(ledger);
      List<ClaimedCall> calls = new ArrayList<>();
      going.forEach(
          (notification, conversation) -> {
            int part = notification.first(SendProgress.Stage.WAITING);
            if (notification.isUntouched()) {
              records.beforeFirstPart(conversation, notification);
            }
            SendOptions terms = notification.terms;
            if (terms.messageId() != null && notification.part(part).messageId() == null) {
              records.noteMessageId(conversation, notification, part, terms.messageId());
            }
            notification.call(part, new SendProgress.Moment(now, conversation.sequence()));
            notification.dueAt = now.plus(ClaimedCall.TERM);
            ledger.touch(notification);
            SendCall call =
                new SendCall(
                    Json.read(requireNonNull(parts.get(notification.id))).get(part),
                    terms.to(),
                    identifiers.getOrDefault(conversation.id(), List.of()),
                    new SendReference(
                        notification.id, part, notification.part(part).round(), terms.to()));
            calls.add(
                new ClaimedCall(
                    requireNonNull(via),
                    call,
                    notification.progress.calls,
                    terms.messageId(),
                    terms.sandbox(),
                    startedAt));
          });
      return calls;
    }
  }

  private static Instant later(Instant one, Instant other) {
    return one.isAfter(other) ? one : other;
  }
}
