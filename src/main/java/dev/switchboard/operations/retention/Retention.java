package dev.switchboard.operations.retention;

import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.profile.ProfileCache;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Removes what has expired, one short transaction at a time. The rules share one thread, which
 * pauses after a full batch for as long as the batch took.
 *
 * <p>It does not use {@code @Scheduled}: the interval may be under a second, and it counts for each
 * rule from the moment that the rule has caught up, so one large backlog delays no other rule.
 */
@Singleton
final class Retention {
  private final Database database;
  private final ConversationTransactions transactions;
  private final ProfileCache profiles;
  private final MeterRegistry metrics;
  private final SwitchboardConfig.Retention config;
  private final Workers worker = new Workers("retention", 1);
  private final OutageLog outage = new OutageLog("Removing what has expired");
  private final OutageLog idleOutage = new OutageLog("Removing idle conversations");

  Retention(
      Database database,
      ConversationTransactions transactions,
      ProfileCache profiles,
      MeterRegistry metrics,
      SwitchboardConfig config) {
    this.database = database;
    this.transactions = transactions;
    this.profiles = profiles;
    this.metrics = metrics;
    this.config = config.retention();
  }

  void start(@Observes StartupEvent event) {
    for (ExpiryRule rule : ExpiryRules.all(config.log(), config.uploads())) {
      Counter removed = metrics.counter("switchboard.expired", "kind", rule.name());
      worker.execute(() -> runBatch(rule, removed, null));
    }
    config.idleConversations().ifPresent(this::startRemovingIdle);
  }

  /** It has its own thread, because one page can hold conversations with long histories. */
  private void startRemovingIdle(Duration idle) {
    Counter removed = metrics.counter("switchboard.expired", "kind", "conversations");
    IdleConversations conversations =
        new IdleConversations(database, transactions, profiles, idle, config.log(), removed);
    Workers idleWorker = new Workers("idle-conversations", 1);
    idleWorker.execute(() -> runPage(idleWorker, conversations));
  }

  private void runPage(Workers idleWorker, IdleConversations conversations) {
    long began = System.nanoTime();
    Duration pause = config.interval();
    try {
      if (conversations.removePage()) {
        pause = Collections.min(List.of(pause, Duration.ofNanos(System.nanoTime() - began)));
      }
      idleOutage.ended();
    } catch (RuntimeException e) {
      idleOutage.began(e);
    }
    idleWorker.after(pause, () -> runPage(idleWorker, conversations));
  }

  private void runBatch(ExpiryRule rule, Counter removed, @Nullable Object fromAge) {
    long began = System.nanoTime();
    try {
      ExpiryRule.Batch batch =
          database.hotPathTransaction((sql, now) -> rule.removeBatch(sql, now, fromAge));
      outage.ended();
      removed.increment(batch.removed());
      if (batch.removed() == rule.batchSize()) {
        LockSupport.parkNanos(System.nanoTime() - began);
        worker.execute(() -> runBatch(rule, removed, batch.resumeAt()));
        return;
      }
    } catch (RuntimeException e) {
      outage.began(e);
    }
    worker.after(config.interval(), () -> runBatch(rule, removed, null));
  }
}
