package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendCall;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.dispatch.CallResultWriter.CallResult;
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
 * Sends for one profile on this node. Each iteration stores the outcomes that have arrived, and
 * then claims and starts the next calls. Only one iteration runs at a time.
 */
final class ProfileSendLoop {
  private static final Logger LOG = Logger.getLogger(ProfileSendLoop.class);
  private static final Duration RENEW_EVERY = ClaimedCall.LEASE.dividedBy(4);
  private static final Duration AFTER_FAILURE = Duration.ofMillis(250);
  private static final Duration WHILE_LOCKED = Duration.ofMillis(3);

  /** A busy profile waits this long between iterations, so that more calls share a commit. */
  private static final Duration BATCHING_DELAY = Duration.ofMillis(15);

  private static final int BUSY_THRESHOLD = 6;

  private final ProfileId profile;
  private final Shared shared;
  private final OutageLog outage;
  private final Queue<CallResult> arrived = new ConcurrentLinkedQueue<>();
  private final Map<SendCall, ClaimedCall> inFlight =
      Collections.synchronizedMap(new IdentityHashMap<>());
  private List<CallResult> unstored = new ArrayList<>();
  private long renewedAt = System.nanoTime();
  private boolean scheduled;
  private boolean wokenMeanwhile;

  /** What the loops of all profiles share. */
  record Shared(
      SendClaimer claimer,
      CallResultWriter writer,
      Workers workers,
      Executor callers,
      BooleanSupplier stopping) {}

  ProfileSendLoop(ProfileId profile, Shared shared) {
    this.profile = profile;
    this.shared = shared;
    this.outage = new OutageLog("Sending for " + profile.key());
  }

  synchronized void wake() {
    if (scheduled) {
      wokenMeanwhile = true;
    } else {
      scheduled = true;
      shared.workers().execute(this::run);
    }
  }

  /** Returns true if the outcome of any call is still to be stored. */
  boolean hasCalls() {
    return !inFlight.isEmpty();
  }

  synchronized boolean isWorking() {
    return scheduled || hasCalls();
  }

  private void run() {
    synchronized (this) {
      wokenMeanwhile = false;
    }
    Duration delay = AFTER_FAILURE;
    try {
      delay = iterate();
      outage.ended();
    } catch (RuntimeException e) {
      outage.began(e);
    } finally {
      synchronized (this) {
        scheduled = delay != null || wokenMeanwhile;
        if (scheduled) {
          shared.workers().after(requireNonNullElse(delay, Duration.ZERO), this::run);
        }
      }
    }
  }

  /** Returns the delay before the next iteration, or null to wait for {@link #wake}. */
  private @Nullable Duration iterate() {
    int handled = store();
    SendClaimer.Claim claim =
        shared.stopping().getAsBoolean()
            ? SendClaimer.Claim.none(null)
            : shared.claimer().claim(profile, inFlight.size());
    for (ClaimedCall claimed : claim.calls()) {
      inFlight.put(claimed.call(), claimed);
      shared.callers().execute(() -> call(claimed));
    }
    if (handled + claim.calls().size() >= BUSY_THRESHOLD) {
      return BATCHING_DELAY;
    }
    if (!unstored.isEmpty()) {
      return WHILE_LOCKED;
    }
    // An outcome must not wait for a slow profile's next slot.
    return claim.delay() != null && hasCalls() && claim.delay().compareTo(BATCHING_DELAY) > 0
        ? BATCHING_DELAY
        : claim.delay();
  }

  private int store() {
    for (CallResult result = arrived.poll(); result != null; result = arrived.poll()) {
      unstored.add(result);
    }
    List<CallResult> batch = new ArrayList<>();
    if (System.nanoTime() - renewedAt > RENEW_EVERY.toNanos()) {
      renewedAt = System.nanoTime();
      List.copyOf(inFlight.values()).stream()
          .filter(claimed -> claimed.age().compareTo(RENEW_EVERY) > 0)
          .forEach(claimed -> batch.add(new CallResult(claimed, null)));
    }
    batch.addAll(unstored);
    if (batch.isEmpty()) {
      return 0;
    }
    List<CallResult> ended = unstored;
    try {
      unstored = new ArrayList<>(shared.writer().store(batch));
      unstored.removeIf(result -> result.outcome() == null);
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
        .filter(result -> !unstored.contains(result))
        .forEach(result -> inFlight.remove(result.claimed().call()));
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
    arrived.add(new CallResult(claimed, outcome));
    wake();
  }

  private static SendOutcome attempt(ClaimedCall claimed) {
    // After a freeze the lease may be lost, and another node may have sent later messages.
    if (claimed.age().compareTo(ClaimedCall.LEASE.dividedBy(2)) > 0) {
      return new SendOutcome.Retry(
          SendOutcome.Cause.PASSING,
          Duration.ZERO,
          new ProviderError(null, "The node stalled before the call, so nothing was sent.", null));
    }
    if (claimed.options().sandbox() || claimed.via().profile().settings().sandbox()) {
      String id =
          requireNonNullElse(
              claimed.options().messageId(),
              Integer.toString(ThreadLocalRandom.current().nextInt(1_000_000, Integer.MAX_VALUE)));
      return new SendOutcome.Accepted(List.of(id), List.of(), true);
    }
    return claimed.via().send(claimed.call());
  }
}
