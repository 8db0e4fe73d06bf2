package dev.switchboard.inbound.intake;

import dev.switchboard.bus.Bus;
import dev.switchboard.bus.FiredRegistration;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationRows;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.files.FileClaims;
import dev.switchboard.files.MessageFiles;
import dev.switchboard.message.Ids;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * One transaction for many requests: lock, dedupe, route, log and publish, each as one statement.
 */
@Singleton
final class BatchCommit {
  private final Database database;
  private final ProfileCache profiles;
  private final ConversationRows conversationRows;
  private final RoutingTable table;
  private final LogWriter log;
  private final MessageFiles files;
  private final Bus bus;
  private final OutboundEffects sends;
  private final ConversationDeliveries deliveries;

  private interface Locking {
    LockedConversations lock(ConversationRows rows, Sql sql, Instant now, List<PeerLookup> lookups);
  }

  BatchCommit(
      Database database,
      ProfileCache profiles,
      ConversationRows conversationRows,
      RoutingTable table,
      LogWriter log,
      MessageFiles files,
      Bus bus,
      OutboundEffects sends,
      ConversationDeliveries deliveries) {
    this.database = database;
    this.profiles = profiles;
    this.conversationRows = conversationRows;
    this.table = table;
    this.log = log;
    this.files = files;
    this.bus = bus;
    this.sends = sends;
    this.deliveries = deliveries;
  }

  /**
   * Commits and then answers the submissions, but for those that must wait, for a conversation that
   * another transaction holds or for a send: they are returned. If it throws, nothing is known to
   * be stored.
   */
  List<Submission> commit(List<Submission> batch) {
    return commit(batch, LockedConversations::new);
  }

  /**
   * Waits a moment for locks: a request with many conversations might never find all of them free.
   */
  List<Submission> commitWaiting(List<Submission> batch) {
    return commit(batch, LockedConversations::awaited);
  }

  private List<Submission> commit(List<Submission> batch, Locking locking) {
    return database.transaction((sql, now) -> write(sql, now, batch, locking));
  }

  private List<Submission> write(Sql sql, Instant now, List<Submission> batch, Locking locking) {
    List<ParsedItem.InConversation> readings =
        batch.stream().flatMap(submission -> submission.readings.stream()).toList();
    LockedConversations conversations =
        locking.lock(
            conversationRows,
            sql,
            now,
            readings.stream().map(ParsedItem.InConversation::lookup).toList());
    Predicate<Profile<?>> outdated =
        profiles.outdated(
            sql, batch.stream().flatMap(submission -> submission.profiles.stream()).toList());
    conversations.loadSpecificReplies(quotes(readings));
    OutboundEffects.Batch sending = sends.open(sql, now, conversations, readings);
    List<Submission> waiting = new ArrayList<>();
    List<Submission> ready = new ArrayList<>();
    for (Submission submission : batch) {
      if (submission.profiles.stream().anyMatch(outdated)) {
        sql.afterCommit(
            () -> submission.receipt.completeExceptionally(new StaleProfileException()));
      } else if (submission.readings.stream()
          .anyMatch(reading -> conversations.isBusy(reading.lookup()))) {
        waiting.add(submission);
      } else if (submission.readings.stream()
          .anyMatch(
              reading ->
                  reading instanceof ParsedItem.Message message && sending.mustWait(message))) {
        if (!submission.giveUpOnSend()) {
          waiting.add(submission);
        }
      } else if (submission.retried != null && !log.removeParked(sql, submission.retried.id())) {
        sql.afterCommit(
            () ->
                submission.receipt.completeExceptionally(
                    RequestException.conflict("This message is no longer parked.")));
      } else {
        ready.add(submission);
      }
    }
    if (!ready.isEmpty()) {
      accept(sql, now, conversations, sending, ready);
    }
    return waiting;
  }

  private void accept(
      Sql sql,
      Instant now,
      LockedConversations conversations,
      OutboundEffects.Batch sending,
      List<Submission> ready) {
    List<InboundItem> items =
        ready.stream().flatMap(submission -> submission.items.stream()).toList();
    Dedupe dedupe =
        new Dedupe(sql, items.stream().flatMap(item -> item.dedupeKeys().stream()).toList());

    ItemRouter router = new ItemRouter(table, conversations, sending, now);
    FileClaims claims = files.claimsIn(sql);

    List<LogWriter.ParkedEntry> parked = new ArrayList<>();

    for (Submission submission : ready) {
      IntakeResult receipt = IntakeResult.NOTHING;
      Submission.Retried replaced = submission.retried;
      Instant receivedAt = replaced == null ? now : replaced.receivedAt();
      if (replaced != null) {
        claims.release(replaced.id());
      }
      for (InboundItem item : submission.items) {
        if (!dedupe.claim(submission.dedupeKeys(item))) {
          claims.drop(item.files());
          receipt = receipt.plus(IntakeResult.DUPLICATE);
          continue;
        }
        UUID id = replaced == null ? Ids.next(now) : replaced.id();
        replaced = null;
        if (item.reading() instanceof ParsedItem.Parked reading) {
          parked.add(new LogWriter.ParkedEntry(id, receivedAt, item, reading.reason()));
          claims.claim(item.files(), item.profile().id(), id, null);
          receipt = receipt.plus(IntakeResult.PARKED);
        } else {
          Conversation placed = router.route(id, receivedAt, item, submission.trace);
          claims.claim(item.files(), item.profile().id(), id, placed == null ? null : placed.id());

          Runnable followUp = item.whenAccepted();
          if (followUp != null) {
            sql.afterCommit(followUp);
          }
          receipt = receipt.plus(IntakeResult.ACCEPTED);
        }
      }
      IntakeResult answer = receipt;
      sql.afterCommit(() -> submission.receipt.complete(answer));
    }

    dedupe.save();

    log.appendParked(sql, parked);
    claims.save();
    conversations.save();
    sending.save();
    // After the conversations are locked or claimed, so that outbox positions follow sequence.
    Map<UUID, List<FiredRegistration>> fired =
        bus.publish(sql, RoutedItem.publications(router.rows()));
    log.appendRouted(sql, router.rows(), fired, conversations::survivor, now);
    if (!fired.isEmpty()) {
      deliveries.followMerges(sql, router.rows(), conversations::survivor);
    }
  }

  private static List<Map.Entry<PeerLookup, MessageRef>> quotes(
      List<ParsedItem.InConversation> readings) {
    List<Map.Entry<PeerLookup, MessageRef>> quotes = new ArrayList<>();
    for (ParsedItem reading : readings) {
      if (reading instanceof ParsedItem.Message message
          && message.arrival().content().replyTo() != null) {
        quotes.add(Map.entry(message.lookup(), message.arrival().content().replyTo()));
      }
    }
    return quotes;
  }
}
