package dev.switchboard.conversation;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Database;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;

/**
 * Moves the rows that a large merge has left under the absorbed conversation. Each step is a short
 * transaction under the survivor's lock, so every node may run it, and a restart loses nothing.
 */
@Singleton
final class MergeFinisher {
  private static final Duration INTERVAL = Duration.ofMillis(500);
  private static final int MAX_MERGES_PER_ROUND = 100;

  private final Database database;
  private final ConversationTransactions transactions;
  private final ConversationRows rows;
  private final Workers worker = new Workers("merges", 1);
  private final OutageLog outage = new OutageLog("Finishing merges");

  MergeFinisher(Database database, ConversationTransactions transactions, ConversationRows rows) {
    this.database = database;
    this.transactions = transactions;
    this.rows = rows;
  }

  void start(@Observes StartupEvent event) {
    worker.execute(this::runRound);
  }

  /** It pauses after each step for as long as the step took, which lets the survivor's items in. */
  private void runRound() {
    boolean moved = false;
    try {
      for (UUID survivor :
          database.query(
              "select distinct survivor_id from absorbed_conversation where moving limit ?",
              row -> row.getObject(1, UUID.class),
              MAX_MERGES_PER_ROUND)) {
        long began = System.nanoTime();
        moved |= transactions.run(locks -> step(locks, survivor));
        LockSupport.parkNanos(System.nanoTime() - began);
      }
      outage.ended();
    } catch (RuntimeException e) {
      outage.began(e);
    }
    worker.after(moved ? Duration.ZERO : INTERVAL, this::runRound);
  }

  private boolean step(ConversationLocks locks, UUID id) {
    ConversationTransaction transaction = locks.lockIfFree(List.of(), List.of(id));
    Conversation survivor = transaction.find(id);
    if (survivor == null) {
      return false;
    }
    for (UUID absorbed : survivor.absorbedIds) {
      transaction.join(
          WriteStep.CONVERSATIONS, () -> rows.dependents.continueMerge(locks.sql(), absorbed, id));
    }
    return true;
  }
}
