package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.dispatch.CallResultWriter.CallResult;
import dev.switchboard.outbound.pause.PauseEvent;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.lease.HeldLease;
import dev.switchboard.platform.lease.LeaseKeeper;
import dev.switchboard.profile.Profile;
import java.time.Duration;
import java.util.List;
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
  private static final Duration DELAY_AFTER_FAILURE = Duration.ofMillis(250);
  private static final Duration DELAY_WHILE_LOCKED = Duration.ofMillis(3);

  /** A busy profile waits this long between iterations, so that more calls share a commit. */
  private static final Duration BATCHING_DELAY = Duration.ofMillis(15);

  private static final int BUSY_THRESHOLD = 6;

  private final ProfileId profile;
  private final LoopContext context;
  private final OutageLog outage;
  private final PendingResults results;
  private final Queue<Report> reports = new ConcurrentLinkedQueue<>();
  private final LeaseKeeper<ClaimedCall> inFlight;
  private final ClaimIsolation isolation = new ClaimIsolation();
  private boolean scheduled;
  private boolean wokenMeanwhile;

  /** What the loops of all profiles share. */
  record LoopContext(
      SendClaimer claimer,
      CallResultWriter writer,
      Workers workers,
      Executor callers,
      BooleanSupplier stopping) {}

  private record Report(Profile<?> profile, List<PauseEvent> events) {}

  ProfileSendLoop(ProfileId profile, LoopContext context) {
    this.results = new PendingResults(profile, context.writer());
    this.inFlight = new LeaseKeeper<>(results::renew);
    this.profile = profile;
    this.context = context;
    this.outage = new OutageLog("Sending for " + profile.key());
  }

  synchronized void wake() {
    if (scheduled) {
      wokenMeanwhile = true;
    } else {
      scheduled = true;
      context.workers().execute(this::run);
    }
  }

  void report(Profile<?> version, List<PauseEvent> events) {
    reports.add(new Report(version, events));
    wake();
  }

  /** Returns true if the loop has leases to renew or results to store, with nothing due. */
  boolean needsPolling() {
    return hasCalls() || !reports.isEmpty();
  }

  /** Returns true if the outcome of any call is still to be stored. */
  private boolean hasCalls() {
    return !inFlight.held().isEmpty();
  }

  synchronized boolean isWorking() {
    return scheduled || hasCalls();
  }

  private void run() {
    synchronized (this) {
      wokenMeanwhile = false;
    }
    Duration delay = DELAY_AFTER_FAILURE;
    try {
      delay = iterate();
      outage.ended();
    } catch (RuntimeException e) {
      outage.began(e);
    } finally {
      synchronized (this) {
        scheduled = delay != null || wokenMeanwhile;
        if (scheduled) {
          context.workers().after(requireNonNullElse(delay, Duration.ZERO), this::run);
        }
      }
    }
  }

  /** Returns the delay before the next iteration, or null to wait for {@link #wake}. */
  private @Nullable Duration iterate() {
    int handled = results.store();
    for (Report report = reports.peek(); report != null; report = reports.peek()) {
      context.writer().report(report.profile(), report.events());
      reports.remove();
    }
    // Renewal comes before the claim, which would otherwise expire this node's own calls.
    inFlight.renewDue();
    long askedAt = inFlight.now();
    SendClaimer.ClaimResult claim =
        context.stopping().getAsBoolean()
            ? SendClaimer.ClaimResult.none(null)
            : context.claimer().claim(profile, inFlight.held().size(), isolation);
    SendClaimer.Probe probe = claim.probe();
    if (probe != null) {
      context.callers().execute(() -> probe(probe));
    }
    for (ClaimedCall claimed : claim.calls()) {
      HeldLease<ClaimedCall> lease = inFlight.hold(claimed, askedAt);
      context.callers().execute(() -> call(lease));
    }
    if (handled + claim.calls().size() >= BUSY_THRESHOLD) {
      return BATCHING_DELAY;
    }
    if (results.hasPostponed()) {
      return DELAY_WHILE_LOCKED;
    }
    // An outcome must not wait for a slow profile's next slot.
    return claim.delay() != null && hasCalls() && claim.delay().compareTo(BATCHING_DELAY) > 0
        ? BATCHING_DELAY
        : claim.delay();
  }

  private void probe(SendClaimer.Probe probe) {
    PauseEvent event = new PauseEvent.ProbePassed();
    try {
      SendOutcome.Retry outage = probe.sender().probe().orElse(null);
      if (outage != null) {
        event =
            new PauseEvent.Refused(
                SendOutcome.Cause.PROVIDER,
                PauseEvent.Source.ANSWER,
                /* wasCheck= */ true,
                probe.at(),
                outage.pause(),
                outage.error());
      }
    } catch (RuntimeException e) {
      LOG.error("A probe of " + profile.key() + " failed in Switchboard itself", e);
    }
    report(probe.sender().profile(), List.of(event));
  }

  private void call(HeldLease<ClaimedCall> lease) {
    SendOutcome outcome;
    try {
      outcome = sendOrSimulate(lease);
    } catch (RuntimeException | Error e) {
      LOG.error("A send of " + profile.key() + " failed in Switchboard itself", e);
      String reason = "Switchboard failed during the call; its log has the cause.";
      outcome = new SendOutcome.Unknown(new ProviderError(null, reason, null));
    }
    results.add(new CallResult(lease, outcome));
    wake();
  }

  private static SendOutcome sendOrSimulate(HeldLease<ClaimedCall> lease) {
    ClaimedCall claimed = lease.claim();
    // After a freeze the lease may be lost, and another node may have sent later messages.
    if (!lease.isSafeToStart()) {
      return new SendOutcome.Retry(
          SendOutcome.Cause.TRANSIENT,
          Duration.ZERO,
          new ProviderError(null, "The node stalled before the call, so nothing was sent.", null));
    }
    if (claimed.options().sandbox() || claimed.sender().profile().settings().sandbox()) {
      int fakeId = ThreadLocalRandom.current().nextInt(1_000_000, Integer.MAX_VALUE);
      String id = requireNonNullElse(claimed.options().messageId(), Integer.toString(fakeId));
      return new SendOutcome.Accepted(List.of(id), List.of(), /* sent= */ true);
    }
    return claimed.sender().send(claimed.call());
  }
}
