package dev.switchboard.outbound.dispatch;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationRows;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.inbound.intake.StatusLog;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.SendReference;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationStatus;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.SendProgress;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.queue.Settlement;
import dev.switchboard.outbound.queue.Stash;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Stores what came of a profile's calls, many to a transaction. */
@Singleton
final class CallResultWriter {
  private final Database database;
  private final ConversationRows conversationRows;
  private final Senders senders;
  private final StatusLog statuses;

  /** Without an outcome, the call is still going, and its node vouches for it. */
  record CallResult(ClaimedCall claimed, @Nullable SendOutcome outcome) {
    List<PeerLookup> aliases() {
      return outcome instanceof SendOutcome.Accepted accepted
          ? accepted.aliases().stream()
              .filter(alias -> !claimed.call().identifiers().contains(alias.value()))
              .map(
                  alias ->
                      PeerLookup.of(
                          claimed.via().profile().id(), PeerIdentifiers.knownAs(List.of(alias))))
              .toList()
          : List.of();
    }
  }

  CallResultWriter(
      Database database, ConversationRows conversationRows, Senders senders, StatusLog statuses) {
    this.database = database;
    this.conversationRows = conversationRows;
    this.senders = senders;
    this.statuses = statuses;
  }

  /** Gives back those whose conversation another transaction holds. */
  List<CallResult> store(List<CallResult> batch) {
    return database.transaction((sql, now) -> store(sql, now, batch));
  }

  private List<CallResult> store(Sql sql, Instant now, List<CallResult> batch) {
    Map<UUID, UUID> conversationIds =
        NotificationRows.conversationsOf(
            sql, batch.stream().map(news -> news.claimed().notification()).toList());
    LockedConversations conversations =
        new LockedConversations(
            conversationRows,
            sql,
            now,
            batch.stream().flatMap(news -> news.aliases().stream()).toList());
    conversations.lockAlso(conversationIds.values());
    NotificationUnitOfWork ledger = new NotificationUnitOfWork(sql, now, conversations, senders);
    ledger.load(conversationIds.keySet());
    Stash stash = new Stash(ledger);
    List<CallResult> busy = new ArrayList<>();
    List<SendOutcome> outcomes = new ArrayList<>();
    for (CallResult news : batch) {
      UUID conversationId = conversationIds.get(news.claimed().notification());
      if (conversationId == null) {
        continue; // Erased meanwhile.
      }
      Conversation conversation = conversations.held(conversationId);
      if (conversation == null || news.aliases().stream().anyMatch(conversations::isBusy)) {
        busy.add(news);
        continue;
      }
      for (PeerLookup alias : news.aliases()) {
        if (news.outcome() instanceof SendOutcome.Accepted accepted && accepted.moved()) {
          conversations.endSpecificReplies(conversation);
        }
        conversation = conversations.link(conversation, alias);
      }
      apply(ledger, stash, conversation, news);
      Optional.ofNullable(news.outcome()).ifPresent(outcomes::add);
    }
    ledger.reported().values().forEach(outcomes::addAll);
    conversations.save();
    stash.queueRequests();
    ledger.save();
    statuses.publish(sql, now, ledger.takeStatuses());
    SendRates.follow(sql, batch.get(batch.size() - 1).claimed().via().profile(), outcomes, now);
    return busy;
  }

  private static void apply(
      NotificationUnitOfWork ledger, Stash stash, Conversation conversation, CallResult news) {
    SendReference reference = news.claimed().call().reference();
    Notification notification = ledger.find(conversation, reference.notification()).orElse(null);
    if (notification == null || notification.part(reference.part()).round() != reference.round()) {
      return;
    }
    SendOutcome outcome = news.outcome();
    if (outcome != null) {
      new Settlement(ledger, stash, conversation, notification, reference.part())
          .apply(outcome, news.claimed().number());
    } else if (notification.status == NotificationStatus.QUEUED
        && notification.part(reference.part()).stage() == SendProgress.Stage.CALLING) {
      notification.dueAt = ledger.now.plus(ClaimedCall.TERM);
      ledger.touch(notification);
    }
  }
}
