package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationFiles;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.files.FileChanges;
import dev.switchboard.inbound.publish.EntrySource;
import dev.switchboard.inbound.publish.EventPublisher;
import dev.switchboard.message.Ids;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;

/** Stores a batch of requests in one transaction, with a few statements for the whole batch. */
@Singleton
final class BatchCommit {
  private final ConversationTransactions transactions;
  private final ProfileCache profiles;
  private final RoutingTable table;
  private final ConversationFiles files;
  private final EventPublisher publisher;
  private final List<IntakeParticipant> participants;

  BatchCommit(
      ConversationTransactions transactions,
      ProfileCache profiles,
      RoutingTable table,
      ConversationFiles files,
      EventPublisher publisher,
      @All List<IntakeParticipant> participants) {
    this.transactions = transactions;
    this.profiles = profiles;
    this.table = table;
    this.files = files;
    this.publisher = publisher;
    this.participants = participants;
  }

  /**
   * Commits the submissions and then answers them. Routing only collects changes in memory; the
   * transaction writes them afterwards, in the order of its write steps.
   *
   * @return the postponed submissions, which wait for a locked conversation or for a send
   */
  List<Submission> commit(List<Submission> batch, boolean waitForLocks) {
    List<ParsedItem.ConversationItem> items =
        batch.stream().flatMap(submission -> submission.inConversations.stream()).toList();
    List<PeerLookup> lookups = items.stream().map(ParsedItem.ConversationItem::lookup).toList();
    return transactions.run(
        locks -> {
          ConversationTransaction transaction =
              waitForLocks ? locks.lockWaiting(lookups) : locks.lockIfFree(lookups, List.of());
          transaction.specificReplies().load(lookups, quotes(items));
          List<IntakeParticipant.BatchHandler> handlers =
              participants.stream()
                  .map(participant -> participant.join(transaction, items))
                  .toList();
          ItemRouter router =
              new ItemRouter(table, transaction, publisher.pendingEventsOf(transaction), handlers);
          return store(transaction, batch, router);
        });
  }

  private List<Submission> store(
      ConversationTransaction transaction, List<Submission> batch, ItemRouter router) {
    Sql sql = transaction.sql();
    Predicate<Profile<?>> outdated =
        profiles.outdated(
            sql, batch.stream().flatMap(submission -> submission.profiles.stream()).toList());
    List<Submission> postponed = new ArrayList<>();
    List<Submission> ready = new ArrayList<>();
    for (Submission submission : batch) {
      if (submission.profiles.stream().anyMatch(outdated)) {
        sql.afterCommit(() -> submission.fail(new StaleProfileException()));
      } else if (submission.inConversations.stream()
          .anyMatch(item -> transaction.isBusy(item.lookup()))) {
        postponed.add(submission);
      } else if (submission.inConversations.stream().anyMatch(router::mustWait)) {
        if (!submission.failIfWaitedTooLongForSend()) {
          postponed.add(submission);
        }
      } else if (submission.retried != null
          && !publisher.pendingEventsOf(transaction).removeParked(submission.retried.id())) {
        sql.afterCommit(
            () -> submission.fail(RequestException.conflict("This message is no longer parked.")));
      } else {
        ready.add(submission);
      }
    }
    if (!ready.isEmpty()) {
      Dedupe dedupe = new Dedupe(transaction, ready);
      FileChanges fileChanges = files.changesIn(transaction);
      for (Submission submission : ready) {
        IntakeResult result = accept(submission, transaction, dedupe, fileChanges, router);
        sql.afterCommit(() -> submission.result.complete(result));
      }
    }
    return postponed;
  }

  private static IntakeResult accept(
      Submission submission,
      ConversationTransaction transaction,
      Dedupe dedupe,
      FileChanges fileChanges,
      ItemRouter router) {
    IntakeResult result = IntakeResult.NOTHING;
    Submission.Retried retried = submission.retried;
    Instant receivedAt = retried == null ? transaction.now() : retried.receivedAt();
    if (retried != null) {
      fileChanges.detach(retried.id());
    }
    for (InboundItem item : submission.items) {
      if (!dedupe.markSeen(submission.dedupeKeys(item))) {
        fileChanges.discard(item.files());
        result = result.plus(IntakeResult.ONE_DUPLICATE);
        continue;
      }
      UUID id = retried == null ? Ids.next(transaction.now()) : retried.id();
      retried = null;
      ProfileId profile = item.profile().id();
      Conversation conversation =
          router.route(item, new EntrySource(id, receivedAt, profile, item, submission.trace));
      fileChanges.attach(
          item.files(), profile, id, conversation == null ? null : conversation.id());
      Runnable followUp = item.whenAccepted();
      if (followUp != null && !item.isParked()) {
        transaction.sql().afterCommit(followUp);
      }
      result = result.plus(item.isParked() ? IntakeResult.ONE_PARKED : IntakeResult.ONE_ACCEPTED);
    }
    return result;
  }

  private static List<Map.Entry<PeerLookup, MessageRef>> quotes(
      List<ParsedItem.ConversationItem> items) {
    List<Map.Entry<PeerLookup, MessageRef>> quotes = new ArrayList<>();
    for (ParsedItem item : items) {
      if (item instanceof ParsedItem.Message message
          && message.routable().content().replyTo() != null) {
        quotes.add(Map.entry(message.lookup(), message.routable().content().replyTo()));
      }
    }
    return quotes;
  }
}
