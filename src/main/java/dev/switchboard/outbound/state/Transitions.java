package dev.switchboard.outbound.state;

import static dev.switchboard.outbound.state.NotificationStatus.QUEUED;
import static dev.switchboard.outbound.state.NotificationStatus.STASHED;
import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.pause.PauseEvent;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.state.NotificationState.PartState;
import dev.switchboard.outbound.state.NotificationState.SetBack.Reason;
import dev.switchboard.outbound.state.NotificationState.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The transition table of a notification, as a pure function from a state and an event to a new
 * state and its effects.
 *
 * <pre>
 *              Released                CallEnded         StageReported
 *   STASHED ─────────────▶ QUEUED ─────────────────▶ ACCEPTED ─▶ SENT ─▶ DELIVERED ─▶ READ
 *      │    ◀─────────────  │ │ ▲                       │ ▲
 *      │       Stashed, or  │ │ └── transient failure ──┘ │ StageReported
 *      │     window closed  │ └─────────▶ UNKNOWN ────────┘
 *      ▼ Abandoned          ▼        no answer, or LeaseExpired
 *   REJECTED, EXPIRED     FAILED
 * </pre>
 *
 * <p>The three statuses at the bottom are final. Until a part is delivered, the provider can still
 * report that it failed or that the window was closed. Each part has its own {@link Stage}, and the
 * status follows from the stages. A call's answer and the statuses may arrive in either order.
 * {@link Refusals} has the transitions for a part that the provider refuses.
 */
public final class Transitions {
  public static final Duration STASH_LIFETIME = Duration.ofDays(7);

  /** Once a part is sent, its delivery is awaited only briefly, because the phone may be off. */
  private static final Duration HOLD_AFTER_SENT = Duration.ofSeconds(2);

  private static final int FAILED_TRIALS_OF_A_SUSPECT = 3;

  private final StateChange change;
  private final NotificationState state;
  private final Waits waits;

  /** If the event changed nothing, the state is the same object as before, and needs no write. */
  public record Transition(NotificationState state, List<Effect> effects) {}

  /**
   * The waits that the channel and the settings decide.
   *
   * @param recipientBackOff the wait of a throttled recipient, from the number of earlier retries
   * @param hold the longest time that a conversation waits for a status before its next call
   */
  public record Waits(IntFunction<Duration> recipientBackOff, Duration hold) {}

  private Transitions(StateChange change, Waits waits) {
    this.change = change;
    this.state = change.state;
    this.waits = waits;
  }

  public static Transition apply(
      NotificationState state,
      NotificationEvent event,
      SendOptions options,
      Waits waits,
      Instant now) {
    StateChange change = new StateChange(state, options, now);
    new Transitions(change, waits).on(event);
    return new Transition(change.changed ? change.state : state, change.effects);
  }

  private void on(NotificationEvent event) {
    if (event instanceof NotificationEvent.CallStarted call && state.status == QUEUED) {
      onCallStarted(state.indexOf(Stage.WAITING), call);
    } else if (event instanceof NotificationEvent.LeaseRenewed lease && isCalling(lease.part())) {
      onLeaseRenewed(lease);
    } else if (event instanceof NotificationEvent.LeaseExpired lease && isCalling(lease.part())) {
      // The call may have reached the provider, so it is not repeated. The other parts continue.
      change.setStage(lease.part(), Stage.UNKNOWN);
      change.deriveStatus(
          error("The node that was sending it stopped before it had the provider's answer."));
    } else if (event instanceof NotificationEvent.CallEnded call) {
      onCallEnded(call.part(), call);
    } else if (event instanceof NotificationEvent.IdReported report
        && change.part(report.part()).messageId() == null) {
      change.addMessageId(report.part(), report.messageId());
    } else if (event instanceof NotificationEvent.StageReported report) {
      advance(report.part(), report.stage());
    } else if (event instanceof NotificationEvent.FailureReported report) {
      onFailureReported(report.part(), report);
    } else if (event instanceof NotificationEvent.HoldEnded && state.holding) {
      state.holding = false;
      change.setDueAt(state.status == QUEUED ? state.createdAt() : null);
    } else if (event instanceof NotificationEvent.Postponed later && state.status == QUEUED) {
      change.setDueAt(later.until());
    } else if (event instanceof NotificationEvent.Stashed && state.status == QUEUED) {
      change.stash(null);
    } else if (event instanceof NotificationEvent.Released && state.status == STASHED) {
      state.released = true;
      change.setDueAt(state.createdAt());
      change.setStatus(QUEUED, null);
    } else if (event instanceof NotificationEvent.Abandoned end && !state.status.isFinal()) {
      change.setStatus(end.status(), error(end.reason()));
    }
  }

  private void onCallStarted(int index, NotificationEvent.CallStarted call) {
    if (state.isUnsent()) {
      change.effects.add(new Effect.SetRoutingRecords(state.stashedAt != null));
    }
    PartState part = change.part(index);
    String messageId = change.options.messageId();
    if (messageId != null && part.messageId() == null) {
      change.effects.add(new Effect.IndexMessageId(index, part.resends(), messageId));
    }
    if (part.called() == null && part.resends() == 0) {
      state.failedTrials = 0;
    }
    boolean suspect =
        call.profile() instanceof PauseState.Ready ready
            && ready.recoveredAt() != null
            && state.failedTrials >= FAILED_TRIALS_OF_A_SUSPECT;
    // A part that a status has put off may be put off again, so the next one must not pass it.
    boolean wasPutOff =
        state.setBack != null && state.setBack.reason() == Reason.PUT_OFF && state.retries > 0;
    NotificationState.CallStart start =
        new NotificationState.CallStart(
            change.now,
            call.sequence(),
            call.profile() instanceof PauseState.Paused,
            suspect,
            call.canBeOvertaken() || wasPutOff);
    change.setPart(index, new PartState(Stage.CALLING, part.resends(), messageId, start));
    state.calls += 1;
    state.holding = false;
    state.setBack = null;
    change.setDueAt(call.leaseUntil());
  }

  private void onLeaseRenewed(NotificationEvent.LeaseRenewed lease) {
    change.setDueAt(lease.leaseUntil());
    NotificationState.CallStart call = change.part(lease.part()).called();
    if (call != null && call.trial()) {
      change.effects.add(new Effect.ReportToProfile(new PauseEvent.TrialContinues()));
    }
  }

  private void onCallEnded(int part, NotificationEvent.CallEnded call) {
    if (call.outcome() instanceof SendOutcome.Accepted accepted) {
      accepted.messageIds().forEach(id -> change.addMessageId(part, id));
      advance(part, accepted.sent() ? Stage.SENT : Stage.ACCEPTED);
      return;
    }
    // A status that overtook the answer, or a newer call, makes a failed answer obsolete.
    Stage stage = change.part(part).stage();
    boolean awaited =
        stage == Stage.UNKNOWN || (stage == Stage.CALLING && state.calls == call.callNumber());
    if (awaited && !state.status.isFinal()) {
      // A file whose call got no answer may be on its way, so the next message waits for it too.
      if (call.outcome() instanceof SendOutcome.Unknown) {
        updateHold(part, Stage.UNKNOWN);
      }
      refusals().inAnswer(part, call.outcome(), call.windowReopened());
    }
  }

  private void onFailureReported(int part, NotificationEvent.FailureReported report) {
    // A provider can report a failure on one device after it has delivered to another.
    if (change.part(part).stage().compareTo(Stage.DELIVERED) < 0 && !state.status.isFinal()) {
      refusals().inStatus(part, report);
    }
  }

  private void advance(int part, Stage stage) {
    Stage before = change.part(part).stage();
    if (before.compareTo(stage) >= 0) {
      return;
    }
    NotificationState.CallStart call = change.part(part).called();
    if (call != null && call.trial() && before.compareTo(Stage.SENT) < 0) {
      boolean sent = stage.compareTo(Stage.SENT) >= 0;
      change.effects.add(new Effect.ReportToProfile(new PauseEvent.TrialPassed(call.time(), sent)));
    }
    updateHold(part, stage);
    change.setStage(part, stage);
    if (before.compareTo(Stage.CALLING) <= 0) {
      state.retries = 0;
      state.transientFailures = 0;
      state.retryingSince = null;
    }
    change.deriveStatus(state.error);
  }

  private void updateHold(int part, Stage stage) {
    NotificationState.CallStart call = change.part(part).called();
    if (call == null || !call.holds()) {
      return;
    }
    if (isCalling(part)) {
      state.holding = true;
      change.setDueAt(change.now.plus(waits.hold()));
    }
    boolean isLastSent =
        state.parts.stream().skip(part + 1L).allMatch(later -> later.stage() == Stage.WAITING);
    if (!state.holding || !isLastSent) {
      return;
    }
    Instant soon = change.now.plus(HOLD_AFTER_SENT);
    if (stage.compareTo(Stage.DELIVERED) >= 0) {
      state.holding = false;
    } else if (stage == Stage.SENT && soon.isBefore(requireNonNull(state.dueAt))) {
      change.setDueAt(soon);
    }
  }

  private Refusals refusals() {
    return new Refusals(change, waits.recipientBackOff());
  }

  private boolean isCalling(int index) {
    return state.status == QUEUED && change.part(index).stage() == Stage.CALLING;
  }

  private static ProviderError error(String title) {
    return new ProviderError(null, title, null);
  }
}
