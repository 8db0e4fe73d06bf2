package dev.switchboard.inbound.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.channel.MissedChanges;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationLocks;
import dev.switchboard.conversation.ConversationSweep;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.message.Ids;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import io.quarkus.arc.All;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/**
 * Applies the changes of identifiers that an earlier release only logged. It reads the
 * conversations once after the upgrade, and once a day later, when the old nodes have stopped.
 */
@Singleton
final class MissedChangeRepair {
  private static final List<ConversationSweep> SWEEPS =
      List.of(
          new ConversationSweep("missed_changes", Duration.ZERO),
          new ConversationSweep("missed_changes_during_upgrade", Duration.ofDays(1)));

  private static final Duration MAX_STARTUP_DELAY = Duration.ofSeconds(2);
  private static final Duration INTERVAL = Duration.ofMinutes(1);
  private static final int MAX_ITEMS = 50;

  private final Database database;
  private final ConversationTransactions transactions;
  private final List<MissedChanges> providers;
  private final Workers worker = new Workers("missed-changes", 1);
  private final OutageLog outage = new OutageLog("Applying earlier changes of identifiers");

  private record Candidate(UUID id, ProfileId profile, List<String> identifiers) {}

  MissedChangeRepair(
      Database database,
      ConversationTransactions transactions,
      @All List<MissedChanges> providers) {
    this.database = database;
    this.transactions = transactions;
    this.providers = providers;
  }

  /** It starts before the send loops, so that a small database is repaired before they send. */
  void start(@Observes @Priority(2) StartupEvent event) {
    long deadline = System.nanoTime() + MAX_STARTUP_DELAY.toNanos();
    boolean more = true;
    while (more && System.nanoTime() - deadline < 0) {
      more = repairPage();
    }
    worker.execute(this::run);
  }

  private void run() {
    long began = System.nanoTime();
    worker.after(repairPage() ? Duration.ofNanos(System.nanoTime() - began) : INTERVAL, this::run);
  }

  /** Returns false if nothing is due, or if the page failed and must wait for another try. */
  private boolean repairPage() {
    try {
      for (ConversationSweep sweep : SWEEPS) {
        ConversationSweep.Page page = database.hotPathTransaction(sweep::next).orElse(null);
        if (page != null) {
          providers.forEach(
              provider -> candidates(provider, page).forEach(one -> repair(provider, one)));
          if (page.isLast()) {
            sweep.remove(database);
          } else {
            sweep.markDone(database, page);
          }
          outage.ended();
          return true;
        }
      }
    } catch (RuntimeException e) {
      outage.began(e);
    }
    return false;
  }

  private List<Candidate> candidates(MissedChanges provider, ConversationSweep.Page page) {
    return database.query(
        """
        select id, profile, array(
          select value from conversation_identifier
          where conversation_id = id and key <> all (coalesce(released_keys, '{}')))
        from conversation where id = any (?) and channel = ?
        """,
        row ->
            new Candidate(
                row.getObject(1, UUID.class),
                new ProfileId(provider.channel(), row.getString(2)),
                List.of((String[]) row.getArray(3).getArray())),
        Column.uuid(page.ids()),
        provider.channel());
  }

  private void repair(MissedChanges provider, Candidate candidate) {
    provider
        .find(candidate.identifiers(), text -> itemsContaining(candidate.id(), text))
        .map(change -> PeerLookup.of(candidate.profile(), change))
        .ifPresent(change -> transactions.runForApi(locks -> apply(locks, candidate.id(), change)));
  }

  /** The conversation may have been erased since it was read, or lost a number to another. */
  private static boolean apply(ConversationLocks locks, UUID id, PeerLookup change) {
    ConversationTransaction transaction = locks.lockWaiting(List.of(change));
    boolean unchanged =
        transaction.find(change).stream().map(Conversation::id).toList().equals(List.of(id));
    if (unchanged) {
      transaction.place(change);
    }
    return unchanged;
  }

  private List<byte[]> itemsContaining(UUID conversation, String text) {
    return database.query(
        """
        select raw from message_log
        where conversation_id >= ? and (conversation_id, id) < (?, ?) and route_kind <> 'status' and position(? in raw) > 0
        order by conversation_id desc, id desc limit ?
        """,
        row -> row.getBytes(1),
        conversation,
        conversation,
        Ids.ABOVE_ALL,
        text.getBytes(UTF_8),
        MAX_ITEMS);
  }
}
