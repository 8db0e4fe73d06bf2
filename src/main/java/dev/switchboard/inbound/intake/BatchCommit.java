package dev.switchboard.inbound.intake;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.matching.RegistrationsLocked;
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
import dev.switchboard.platform.database.TimeLimits;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Stores a batch of requests in one transaction, with a few statements for the whole batch. */
@Singleton
final class BatchCommit {
  private final ConversationTransactions transactions;
  private final ProfileCache profiles;
  private final RoutingTable table;
  private final ConversationFiles files;
  private final EventPublisher publisher;
  private final List<IntakeParticipant> participants;
  private final WaitingRequests waiting;

  /** The batch was rolled back, because these of its submissions need a locked registration. */
  static final class Blocked extends RuntimeException {
    final List<Submission> submissions;

    private Blocked(List<Submission> submissions) {
      super(null, null, false, false);
      this.submissions = submissions;
    }
  }

  BatchCommit(
      ConversationTransactions transactions,
      ProfileCache profiles,
      RoutingTable table,
      ConversationFiles files,
      EventPublisher publisher,
      WaitingRequests waiting,
      @All List<IntakeParticipant> participants) {
    this.waiting = waiting;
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
   * @return the postponed submissions, which wait for a locked conversation, for a send, or for an
   *     earlier request of their sender
   */
  List<Submission> commit(List<Submission> batch, TimeLimits limits, boolean waitForLocks) {
    List<Submission> postponed = new ArrayList<>();
    List<Submission> due = waiting.isEmpty() ? batch : dueAmong(batch, postponed);
    if (!due.isEmpty()) {
      postponed.addAll(commitDue(due, limits, waitForLocks));
    }
    return postponed;
  }

  /** A request that must still wait stays out of the transaction, so that it locks nothing. */
  private List<Submission> dueAmong(List<Submission> batch, List<Submission> postponed) {
    List<Submission> due = new ArrayList<>();
    Set<Submission> goingFirst = new HashSet<>();
    for (Submission submission : batch.stream().sorted(Submission.BY_ARRIVAL).toList()) {
      if (submission.result.isDone()) {
        continue;
      }
      if (submission.isDue()
          && !waiting.addIfBehindAnother(submission, submission.senderKeys(), goingFirst)) {
        due.add(submission);
        goingFirst.add(submission);
      } else {
        postponed.add(submission);
      }
    }
    return due;
  }

  private List<Submission> commitDue(
      List<Submission> batch, TimeLimits limits, boolean waitForLocks) {
    List<ParsedItem.ConversationItem> items =
        batch.stream().flatMap(submission -> submission.inConversations.stream()).toList();
    List<PeerLookup> lookups = items.stream().map(ParsedItem.ConversationItem::lookup).toList();
    AtomicReference<ConversationTransaction> begun = new AtomicReference<>();
    try {
      return transactions.run(
          limits,
          locks -> {
            ConversationTransaction transaction =
                waitForLocks ? locks.lockWaiting(lookups) : locks.lockIfFree(lookups, List.of());
            begun.set(transaction);
            transaction.specificReplies().load(lookups, quotes(items));
            List<IntakeParticipant.BatchHandler> handlers =
                participants.stream()
                    .map(participant -> participant.join(transaction, items))
                    .toList();
            ItemRouter router =
                new ItemRouter(
                    table, transaction, publisher.pendingEventsOf(transaction), handlers);
            return store(transaction, batch, router);
          });
    } catch (RegistrationsLocked e) {
      ConversationTransaction transaction = requireNonNull(begun.get());
      List<Submission> blocked =
          batch.stream().filter(each -> eventKeys(each, transaction).anyMatch(e::blocks)).toList();
      throw blocked.isEmpty() ? e : new Blocked(blocked);
    }
  }

  private static Stream<String> eventKeys(
      Submission submission, ConversationTransaction transaction) {
    return submission.items.stream()
        .flatMap(
            item ->
                item.parsed() instanceof ParsedItem.ConversationItem parsed
                        && !(parsed instanceof ParsedItem.Call)
                    ? transaction.find(parsed.lookup()).stream()
                        .map(found -> found.profileId().conversationKey(found.peer()))
                    : Stream.of(item.profile().id().key()));
  }

  private List<Submission> store(
      ConversationTransaction transaction, List<Submission> batch, ItemRouter router) {
    Sql sql = transaction.sql();
    Predicate<Profile<?>> outdated =
        profiles.outdated(
            sql, batch.stream().flatMap(submission -> submission.profiles.stream()).toList());
    List<Submission> postponed = new ArrayList<>();
    List<Submission> ready = new ArrayList<>();
    Set<Submission> goingFirst = new HashSet<>();
    for (Submission submission : batch) {
      if (submission.result.isDone()) {
        continue;
      }
      if (submission.profiles.stream().anyMatch(outdated)) {
        sql.afterCommit(() -> submission.fail(new StaleProfileException()));
      } else if (submission.inConversations.stream()
          .anyMatch(item -> transaction.isBusy(item.lookup()))) {
        postponed.add(submission);
      } else if (!waiting.isEmpty()
          && waiting.addIfBehindAnother(submission, senders(submission, transaction), goingFirst)) {
        postponed.add(submission);
      } else if (submission.inConversations.stream().anyMatch(router::mustWait)) {
        waiting.add(submission, senders(submission, transaction));
        if (submission.waitForSend()) {
          postponed.add(submission);
        } else {
          refuseWithThoseBehind(submission);
        }
      } else if (submission.retried != null
          && !publisher.pendingEventsOf(transaction).removeParked(submission.retried.id())) {
        sql.afterCommit(
            () -> submission.fail(RequestException.conflict("This message is no longer parked.")));
      } else {
        ready.add(submission);
        if (!waiting.isEmpty()) {
          goingFirst.add(submission);
        }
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

  /** Includes the conversations' ids, because one person can write under several identifiers. */
  private static List<UUID> senders(Submission submission, ConversationTransaction transaction) {
    List<UUID> senders = new ArrayList<>(submission.senderKeys());
    submission
        .messages()
        .flatMap(message -> transaction.find(message.lookup()).stream())
        .forEach(conversation -> senders.add(conversation.id()));
    return senders;
  }

  /** The later messages are refused too, so that the provider can send them all again in order. */
  private void refuseWithThoseBehind(Submission reply) {
    String later = "An earlier message of this sender could not be stored yet. Send both again.";
    waiting.behind(reply).forEach(each -> each.fail(RequestException.unavailable(later)));
    reply.fail(
        RequestException.unavailable(
            "A reply may quote a message that is still being sent. Send it again."));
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
    CopyRouter copies = new CopyRouter(dedupe, router);
    for (InboundItem item : submission.items) {
      boolean isNew = dedupe.markSeen(submission.dedupeKeys(item)) && !copies.wasRouted(item);
      if (!isNew && !copies.namesNewStub(item)) {
        fileChanges.discard(item.files());
        result = result.plus(IntakeResult.ONE_DUPLICATE);
        continue;
      }
      UUID id = retried == null ? Ids.next(transaction.now()) : retried.id();
      retried = null;
      ProfileId profile = item.profile().id();
      Conversation conversation =
          copies.route(item, new EntrySource(id, receivedAt, profile, item, submission.trace));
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
