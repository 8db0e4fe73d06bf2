package dev.switchboard.outbound.dispatch;

import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.pause.PauseEvent;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Database;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Runs a send loop for each profile that has something due, whichever node accepted it. */
@Singleton
public final class SendDispatcher {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(8);

  private final Database database;
  private final Senders senders;
  private final Workers workers = new Workers("send-loops", 3);
  private final ProfileSendLoop.LoopContext context;
  private final Map<ProfileId, ProfileSendLoop> loops = new ConcurrentHashMap<>();
  private final OutageLog outage = new OutageLog("Reading the send queue");
  private volatile boolean stopping;

  SendDispatcher(Database database, SendClaimer claimer, CallResultWriter writer, Senders senders) {
    this.senders = senders;
    this.database = database;
    // The pool needs no bound, because each profile limits its own concurrent calls.
    Executor callers = Executors.newCachedThreadPool(Threads.named("send"));
    this.context =
        new ProfileSendLoop.LoopContext(claimer, writer, workers, callers, () -> stopping);
  }

  void start(@Observes StartupEvent event) {
    // The interval is shorter than @Scheduled allows.
    workers.every(POLL_INTERVAL, this::poll);
  }

  /** Waits for the calls in flight, because the outcome of an interrupted call would be unknown. */
  void stop(@Observes @Priority(1) ShutdownEvent event) {
    stopping = true;
    Workers.awaitIdle(
        SHUTDOWN_TIMEOUT, () -> loops.values().stream().noneMatch(ProfileSendLoop::isWorking));
    workers.stop(Duration.ofSeconds(1));
  }

  public void wake(ProfileId profile) {
    loopOf(profile).wake();
  }

  /** The loop stores the events, so that the intake never waits for the profile's rate row. */
  void report(ProfileId profile, List<PauseEvent> events) {
    senders.find(profile).ifPresent(sender -> loopOf(profile).report(sender.profile(), events));
  }

  private ProfileSendLoop loopOf(ProfileId profile) {
    return loops.computeIfAbsent(profile, id -> new ProfileSendLoop(id, context));
  }

  private void poll() {
    loops.values().stream().filter(ProfileSendLoop::needsPolling).forEach(ProfileSendLoop::wake);
    if (!stopping) {
      outage.run(() -> database.hotPathTransaction(SendRates::due).forEach(this::wake));
    }
  }
}
