package dev.switchboard.outbound.dispatch;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;

/** Runs an outlet for each profile that has something due, whichever node accepted it. */
@Singleton
public final class SendDispatcher {
  private static final Duration SURVEY = Duration.ofMillis(200);
  private static final Duration LAST_CALLS = Duration.ofSeconds(8);

  private final Database database;
  private final Senders senders;
  private final Workers rounds = new Workers("send-rounds", 3);
  private final ProfileSendLoop.Parts parts;
  private final Map<ProfileId, ProfileSendLoop> outlets = new ConcurrentHashMap<>();
  private final OutageLog outage = new OutageLog("Reading the send queue");
  private volatile boolean stopping;

  SendDispatcher(
      Database database, SendClaimer claims, CallResultWriter outcomes, Senders senders) {
    this.senders = senders;
    this.database = database;
    // Each profile's own limit on calls at once bounds these threads.
    this.parts =
        new ProfileSendLoop.Parts(
            claims,
            outcomes,
            rounds,
            Executors.newCachedThreadPool(Threads.named("send")),
            () -> stopping);
  }

  void start(@Observes StartupEvent event) {
    rounds.every(SURVEY, this::survey);
  }

  /** A call that is cut off would be unknown, so those in flight get time to end. */
  void stop(@Observes @Priority(1) ShutdownEvent event) {
    stopping = true;
    Workers.awaitIdle(
        LAST_CALLS, () -> outlets.values().stream().noneMatch(ProfileSendLoop::isWorking));
    rounds.stop(Duration.ofSeconds(1));
  }

  public void wake(ProfileId profile) {
    outlets.computeIfAbsent(profile, id -> new ProfileSendLoop(id, parts)).wake();
  }

  /**
   * Pauses a profile for failures that came as statuses, so that the intake need not wait for its
   * row.
   */
  void follow(ProfileId profile, List<SendOutcome> reported) {
    rounds.execute(
        () ->
            senders
                .find(profile)
                .ifPresent(
                    via ->
                        database.transaction(
                            (sql, now) -> {
                              SendRates.follow(sql, via.profile(), reported, now);
                              return via;
                            })));
  }

  private void survey() {
    outlets.values().stream().filter(ProfileSendLoop::hasCalls).forEach(ProfileSendLoop::wake);
    try {
      if (!stopping) {
        database.transaction(SendRates::due).forEach(this::wake);
      }
      outage.ended();
    } catch (DatabaseFailure e) {
      outage.began(e);
    }
  }
}
