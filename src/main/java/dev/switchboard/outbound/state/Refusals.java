package dev.switchboard.outbound.state;

import static dev.switchboard.outbound.state.NotificationStatus.FAILED;
import static dev.switchboard.outbound.state.NotificationStatus.QUEUED;
import static dev.switchboard.outbound.state.NotificationStatus.STASHED;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.channel.send.SendOutcome.Cause;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.pause.PauseEvent;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.state.NotificationState.CallStart;
import dev.switchboard.outbound.state.NotificationState.PartState;
import dev.switchboard.outbound.state.NotificationState.SetBack.Reason;
import dev.switchboard.outbound.state.NotificationState.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The transitions for a part that the provider has refused, in its answer or in a status. */
final class Refusals {
  private static final int MAX_TRANSIENT_RETRIES = 5;
  private static final int MAX_RESENDS = 3;
  private static final long MAX_BACK_OFF_SECONDS = 600;

  private final StateChange change;
  private final NotificationState state;
  private final IntFunction<Duration> recipientBackOff;

  Refusals(StateChange change, IntFunction<Duration> recipientBackOff) {
    this.change = change;
    this.state = change.state;
    this.recipientBackOff = recipientBackOff;
  }

  void inAnswer(int part, SendOutcome given, boolean windowReopened) {
    CallStart call = change.part(part).called();
    SendOutcome outcome = reconsider(given, call);
    report(call, outcome, PauseEvent.Source.ANSWER);
    if (outcome instanceof SendOutcome.Unknown unknown) {
      change.setStage(part, Stage.UNKNOWN);
      change.deriveStatus(unknown.error());
    } else if (outcome instanceof SendOutcome.WindowClosed closed) {
      onWindowClosed(part, closed.error(), windowReopened);
    } else if (!(outcome instanceof SendOutcome.Retry retry)) {
      change.setStatus(FAILED, ((SendOutcome.Failed) outcome).error());
    } else if (change.part(part).stage() == Stage.UNKNOWN) {
      // The answer is late. The stub has been told, and may have sent the message anew.
      change.setStatus(FAILED, retry.error());
    } else {
      retry(part, retry, call, given);
    }
  }

  void inStatus(int part, NotificationEvent.FailureReported report) {
    CallStart call = change.part(part).called();
    SendOutcome outcome = reconsider(report.outcome(), call);
    report(call, outcome, PauseEvent.Source.STATUS);
    if (outcome instanceof SendOutcome.WindowClosed && report.later() != LaterMessages.SENT) {
      onWindowClosed(part, report.error(), report.windowReopened());
    } else if (outcome instanceof SendOutcome.Retry retry
        && mayResend(part, retry.cause(), report.later())) {
      state.retries = retry.cause().pausesProfile() ? 0 : change.part(part).resends();
      state.status = QUEUED;
      change.setBack(part, Reason.PUT_OFF);
      retry(part, retry, call, report.outcome());
      if (retry.cause() == Cause.RATE && !isTrial(call) && isWaiting()) {
        // The profile's pause is stored only after this transaction.
        change.setDueAt(change.now.plusSeconds(1));
      }
    } else {
      change.setStatus(FAILED, report.error());
    }
  }

  /** The profile has recovered without a suspect, so its error must be its own. */
  private static SendOutcome reconsider(SendOutcome outcome, @Nullable CallStart call) {
    return call != null
            && call.suspect()
            && outcome instanceof SendOutcome.Retry retry
            && retry.cause().compareTo(Cause.PROVIDER) >= 0
        ? new SendOutcome.Retry(Cause.RECIPIENT, retry.pause(), retry.error())
        : outcome;
  }

  private void report(@Nullable CallStart call, SendOutcome outcome, PauseEvent.Source source) {
    Instant calledAt = call == null ? change.now : call.time();
    boolean trial = isTrial(call);
    PauseEvent event = trial ? new PauseEvent.TrialInconclusive() : null;
    if (outcome instanceof SendOutcome.Retry retry && retry.cause().pausesProfile()) {
      event =
          new PauseEvent.Refused(
              retry.cause(), source, trial, calledAt, retry.pause(), retry.error());
    } else if (outcome instanceof SendOutcome.Unknown unknown) {
      event =
          new PauseEvent.Refused(
              Cause.PROVIDER,
              PauseEvent.Source.NO_ANSWER,
              trial,
              calledAt,
              Duration.ZERO,
              unknown.error());
    }
    if (event != null) {
      change.effects.add(new Effect.ReportToProfile(event));
    }
  }

  /**
   * A limit on the rate refuses a run of messages, and their statuses arrive one by one. So a part
   * is queued again while the later ones are undecided, and its order is checked before its call.
   */
  private boolean mayResend(int index, Cause cause, LaterMessages later) {
    PartState part = change.part(index);
    if (part.stage().compareTo(Stage.ACCEPTED) > 0
        || state.status == STASHED
        || later == LaterMessages.SENT) {
      return false;
    }
    if (cause.pausesProfile() && isTrial(part.called())) {
      return true;
    }
    return part.resends() - state.failedTrials < MAX_RESENDS
        && switch (cause) {
          case TRANSIENT -> later == LaterMessages.NONE_SENT;
          case RECIPIENT, RATE -> true;
          case PROVIDER, ACCOUNT -> false;
        };
  }

  private void onWindowClosed(int part, ProviderError error, boolean reopened) {
    if (!change.options.needsWindow()) {
      change.setStatus(FAILED, error);
      return;
    }
    change.setBack(part, reopened ? Reason.WINDOW_REOPENED : Reason.WINDOW_CLOSED);
    if (state.status == STASHED) {
      return;
    }
    change.effects.add(new Effect.WithdrawNextReply());
    if (reopened) {
      change.setDueAt(state.has(Stage.CALLING) ? state.dueAt : state.createdAt());
      change.setStatus(QUEUED, error);
    } else {
      change.effects.add(new Effect.CloseWindow());
      change.stash(error);
    }
  }

  private void retry(
      int part, SendOutcome.Retry retry, @Nullable CallStart call, SendOutcome given) {
    Cause cause = retry.cause();
    // Somebody must mend an account, which can take days, so its faults use up no time.
    boolean blamesAccount = given instanceof SendOutcome.Retry own && own.cause() == Cause.ACCOUNT;
    Instant since = blamesAccount ? null : requireNonNullElse(state.retryingSince, change.now);
    if ((since != null && since.plus(PauseState.Paused.PATIENCE).isBefore(change.now))
        || (cause == Cause.TRANSIENT && state.transientFailures >= MAX_TRANSIENT_RETRIES)) {
      change.setStatus(FAILED, retry.error());
      return;
    }
    change.setStage(part, Stage.WAITING);
    if (state.isUnsent()) {
      change.effects.add(new Effect.WithdrawNextReply());
    }
    if (state.status != QUEUED) {
      return;
    }
    if (isWaiting()) {
      // The profile waits as a whole, and the message keeps its place in the queue.
      change.setDueAt(cause.pausesProfile() ? state.createdAt() : change.now.plus(backOff(retry)));
    }
    state.retryingSince = since;
    state.retries += cause.pausesProfile() ? 0 : 1;
    state.transientFailures += cause == Cause.TRANSIENT ? 1 : 0;
    state.failedTrials += cause.pausesProfile() && isTrial(call) ? 1 : 0;
    change.setStatus(QUEUED, retry.error());
  }

  /** While a later part is being called, the due time is that call's lease. */
  private boolean isWaiting() {
    return state.status == QUEUED && !state.has(Stage.CALLING);
  }

  /** The provider's own request wins. */
  private Duration backOff(SendOutcome.Retry retry) {
    if (!retry.pause().isZero()) {
      return retry.pause();
    }
    long seconds =
        retry.cause() == Cause.RECIPIENT
            ? recipientBackOff.apply(state.retries).toSeconds()
            : 1L << state.transientFailures;
    return Duration.ofSeconds(Math.min(seconds, MAX_BACK_OFF_SECONDS));
  }

  private static boolean isTrial(@Nullable CallStart call) {
    return call != null && call.trial();
  }
}
