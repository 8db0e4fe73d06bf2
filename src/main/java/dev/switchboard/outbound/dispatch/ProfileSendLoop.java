package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendCall;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.DatabaseFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * One profile's sending on this node. A round stores the outcomes that have come, then claims and
 * starts the next calls; no transaction is open during a call. One round runs at a time.
 */
final class ProfileSendLoop {
  private static final Logger LOG = Logger.getLogger(ProfileSendLoop.class);
  private static final Duration VOUCH_EVERY = ClaimedCall.TERM.dividedBy(4);
  private static final Duration AFTER_FAULT = Duration.ofMillis(250);
  private static final Duration WHILE_LOCKED = Duration.ofMillis(3);

  /** A busy profile waits this long between rounds, so that more calls share each transaction. */
  private static final Duration GATHER = Duration.ofMillis(15);

  private static final int BUSY_ROUND = 6;

  private final ProfileId profile;
  private final Parts parts;
  private final OutageLog outage;
  private final Queue<CallResultWriter.CallResult> arrived = new ConcurrentLinkedQueue<>();
  private final Map<SendCall, ClaimedCall> inFlight =
      Collections.synchronizedMap(new IdentityHashMap<>());
  private List<CallResultWriter.CallResult> unstored = new ArrayList<>();
  private long vouchedAt = System.nanoTime();
  private boolean scheduled;
  private boolean wokenMeanwhile;

  /** What all outlets share. */
  record Parts(
      SendClaimer claims,
      CallResultWriter outcomes,
      Workers rounds,
      Executor callers,
      BooleanSupplier stopping) {}

  ProfileSendLoop(ProfileId profile, Parts parts) {
    this.profile = profile;
    this.parts = parts;
    this.outage = new OutageLog("Sending for " + profile.key());
  }

  synchronized void wake() {
    if (scheduled) {
      wokenMeanwhile = true;
    } else {
      scheduled = true;
      parts.rounds().execute(this::run);
    }
  }

  /** Whether any call's outcome is still to be stored. */
  boolean hasCalls() {
    return !inFlight.isEmpty();
  }

  boolean isWorking() {
    synchronized (this) {
      return scheduled || hasCalls();
    }
  }

  private void run() {
    synchronized (this) {
      wokenMeanwhile = false;
    }
    Duration pause = AFTER_FAULT;
    try {
      pause = round();
      outage.ended();
    } catch (RuntimeException e) {
      outage.began(e);
    } finally {
      synchronized (this) {
        scheduled = pause != null || wokenMeanwhile;
        if (scheduled) {
          parts.rounds().after(requireNonNullElse(pause, Duration.ZERO), this::run);
        }
      }
    }
  }

  /** Gives the pause before the next round, or null to wait for a wake. */
  private @Nullable Duration round() {
    int handled = store();
    SendClaimer.Turn turn =
        parts.stopping().getAsBoolean()
            ? new SendClaimer.Turn(List.of(), null)
            : parts.claims().take(profile, inFlight.size());
    for (ClaimedCall claimed : turn.calls()) {
      inFlight.put(claimed.call(), claimed);
      parts.callers().execute(() -> call(claimed));
    }
    if (handled + turn.calls().size() >= BUSY_ROUND) {
      return GATHER;
    }
    if (!unstored.isEmpty()) {
      return WHILE_LOCKED;
    }
    // An outcome must not wait for a slow profile's next slot.
    return turn.pause() != null && hasCalls() && turn.pause().compareTo(GATHER) > 0
        ? GATHER
        : turn.pause();
  }

  private int store() {
    for (CallResultWriter.CallResult news = arrived.poll(); news != null; news = arrived.poll()) {
      unstored.add(news);
    }
    List<CallResultWriter.CallResult> batch = new ArrayList<>();
    if (System.nanoTime() - vouchedAt > VOUCH_EVERY.toNanos()) {
      vouchedAt = System.nanoTime();
      List.copyOf(inFlight.values()).stream()
          .filter(claimed -> claimed.age().compareTo(VOUCH_EVERY) > 0)
          .forEach(claimed -> batch.add(new CallResultWriter.CallResult(claimed, null)));
    }
    batch.addAll(unstored);
    if (batch.isEmpty()) {
      return 0;
    }
    List<CallResultWriter.CallResult> ended = unstored;
    try {
      unstored = new ArrayList<>(parts.outcomes().store(batch));
      unstored.removeIf(news -> news.outcome() == null);
    } catch (RuntimeException e) {
      if (e instanceof DatabaseFailure failure && failure.kind() != DatabaseFailure.Kind.REFUSED) {
        throw failure;
      }
      LOG.error(
          "Outcomes of " + profile.key() + " could not be stored, so those sends become unknown",
          e);
      unstored = new ArrayList<>();
    }
    ended.stream()
        .filter(news -> !unstored.contains(news))
        .forEach(news -> inFlight.remove(news.claimed().call()));
    return ended.size();
  }

  private void call(ClaimedCall claimed) {
    SendOutcome outcome;
    try {
      outcome = attempt(claimed);
    } catch (RuntimeException | Error e) {
      LOG.error("A send of " + profile.key() + " failed in Switchboard itself", e);
      outcome =
          new SendOutcome.Unknown(
              new ProviderError(
                  null, "Switchboard failed during the call; its log has the cause.", null));
    }
    arrived.add(new CallResultWriter.CallResult(claimed, outcome));
    wake();
  }

  private static SendOutcome attempt(ClaimedCall claimed) {
    // A node that was frozen must not send what another has given up and passed.
    if (claimed.age().compareTo(ClaimedCall.TERM.dividedBy(2)) > 0) {
      return new SendOutcome.Retry(
          SendOutcome.Cause.PASSING,
          Duration.ZERO,
          new ProviderError(null, "The node stalled before the call, so nothing was sent.", null));
    }
    if (claimed.sandbox() || claimed.via().profile().settings().sandbox()) {
      String id =
          requireNonNullElse(
              claimed.messageId(),
              Integer.toString(ThreadLocalRandom.current().nextInt(1_000_000, Integer.MAX_VALUE)));
      return new SendOutcome.Accepted(List.of(id), List.of(), true);
    }
    return claimed.via().send(claimed.call());
  }
}
