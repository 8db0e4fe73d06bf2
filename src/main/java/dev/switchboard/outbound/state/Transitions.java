package dev.switchboard.outbound.state;

import static dev.switchboard.outbound.state.NotificationStatus.ACCEPTED;
import static dev.switchboard.outbound.state.NotificationStatus.DELIVERED;
import static dev.switchboard.outbound.state.NotificationStatus.FAILED;
import static dev.switchboard.outbound.state.NotificationStatus.QUEUED;
import static dev.switchboard.outbound.state.NotificationStatus.READ;
import static dev.switchboard.outbound.state.NotificationStatus.SENT;
import static dev.switchboard.outbound.state.NotificationStatus.STASHED;
import static dev.switchboard.outbound.state.NotificationStatus.UNKNOWN;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.state.NotificationState.PartState;
import dev.switchboard.outbound.state.NotificationState.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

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
 */
public final class Transitions {
  public static final Duration STASH_LIFETIME = Duration.ofDays(7);

  private static final int MAX_TRANSIENT_RETRIES = 5;
  private static final int MAX_RESENDS = 3;
  private static final int MAX_HISTORY = 50;
  private static final Duration RETRY_TIMEOUT = Duration.ofHours(24);
  private static final long MAX_BACK_OFF_SECONDS = 600;

  private final NotificationState state;
  private final SendOptions options;
  private final IntFunction<Duration> recipientBackOff;
  private final Instant now;
  private final List<Effect> effects = new ArrayList<>();
  private boolean changed;

  /** If the event changed nothing, the state is the same object as before, and needs no write. */
  public record Transition(NotificationState state, List<Effect> effects) {}

  private Transitions(
      NotificationState state,
      SendOptions options,
      IntFunction<Duration> recipientBackOff,
      Instant now) {
    this.state = state.with(state.status, state.dueAt);
    this.options = options;
    this.recipientBackOff = recipientBackOff;
    this.now = now;
  }

  public static Transition apply(
      NotificationState state,
      NotificationEvent event,
      SendOptions options,
      IntFunction<Duration> recipientBackOff,
      Instant now) {
    Transitions transition = new Transitions(state, options, recipientBackOff, now);
    transition.on(event);
    return new Transition(transition.changed ? transition.state : state, transition.effects);
  }

  /** Returns true if the part could be sent again without overtaking the later parts. */
  public static boolean canResend(NotificationState state, int part) {
    return state.parts.get(part).resends() < MAX_RESENDS
        && state.parts.get(part).stage().compareTo(Stage.ACCEPTED) <= 0
        && state.status != STASHED
        && !state.status.isFinal()
        && state.parts.stream().skip(part + 1L).allMatch(later -> later.stage() == Stage.WAITING);
  }

  private void on(NotificationEvent event) {
    if (event instanceof NotificationEvent.CallStarted call && state.status == QUEUED) {
      onCallStarted(state.indexOf(Stage.WAITING), call);
    } else if (event instanceof NotificationEvent.LeaseRenewed lease && isCalling(lease.part())) {
      state.dueAt = lease.leaseUntil();
      changed = true;
    } else if (event instanceof NotificationEvent.LeaseExpired lease && isCalling(lease.part())) {
      markUnknown(
          lease.part(),
          error("The node that was sending it stopped before it had the provider's answer."));
    } else if (event instanceof NotificationEvent.CallEnded call) {
      onCallEnded(call.part(), call);
    } else if (event instanceof NotificationEvent.IdReported report
        && part(report.part()).messageId() == null) {
      addMessageId(report.part(), report.messageId());
    } else if (event instanceof NotificationEvent.StageReported report) {
      advance(report.part(), report.stage());
    } else if (event instanceof NotificationEvent.FailureReported report) {
      onFailureReported(report.part(), report);
    } else if (event instanceof NotificationEvent.Stashed && state.status == QUEUED) {
      stash(null);
    } else if (event instanceof NotificationEvent.Released && state.status == STASHED) {
      state.released = true;
      state.dueAt = state.createdAt();
      setStatus(QUEUED, null);
    } else if (event instanceof NotificationEvent.Abandoned end && !state.status.isFinal()) {
      setStatus(end.status(), error(end.reason()));
    }
  }

  private void onCallStarted(int index, NotificationEvent.CallStarted call) {
    if (state.isUnsent()) {
      effects.add(new Effect.SetRoutingRecords(state.stashedAt != null));
    }
    PartState part = part(index);
    if (options.messageId() != null && part.messageId() == null) {
      effects.add(new Effect.IndexMessageId(index, part.resends(), options.messageId()));
    }
    NotificationState.CallStart start = new NotificationState.CallStart(now, call.sequence());
    setPart(index, new PartState(Stage.CALLING, part.resends(), options.messageId(), start));
    state.calls += 1;
    state.dueAt = call.leaseUntil();
  }

  private void onCallEnded(int part, NotificationEvent.CallEnded call) {
    SendOutcome outcome = call.outcome();
    if (outcome instanceof SendOutcome.Accepted accepted) {
      accepted.messageIds().forEach(id -> addMessageId(part, id));
      advance(part, accepted.sent() ? Stage.SENT : Stage.ACCEPTED);
      return;
    }
    // A status that overtook the answer, or a newer call, makes a failed answer obsolete.
    Stage stage = part(part).stage();
    boolean awaited =
        stage == Stage.UNKNOWN || (stage == Stage.CALLING && state.calls == call.callNumber());
    if (!awaited || state.status.isFinal()) {
      return;
    }
    if (outcome instanceof SendOutcome.Unknown unknown) {
      markUnknown(part, unknown.error());
    } else if (outcome instanceof SendOutcome.WindowClosed closed) {
      onWindowClosed(part, closed.error(), call.windowReopened());
    } else if (outcome instanceof SendOutcome.Retry retry) {
      retry(part, retry);
    } else if (outcome instanceof SendOutcome.Stopped stopped) {
      setStatus(FAILED, stopped.error());
    } else {
      setStatus(FAILED, ((SendOutcome.Failed) outcome).error());
    }
  }

  private void onFailureReported(int part, NotificationEvent.FailureReported report) {
    // A provider can report a failure on one device after it has delivered to another.
    if (part(part).stage().compareTo(Stage.DELIVERED) >= 0 || state.status.isFinal()) {
      return;
    }
    effects.add(new Effect.ReportToProfile(report.outcome()));
    if (report.outcome() instanceof SendOutcome.WindowClosed) {
      onWindowClosed(part, report.error(), report.windowReopened());
    } else if (report.outcome() instanceof SendOutcome.Retry retry
        && report.mayResend()
        && canResend(state, part)) {
      state.retries = part(part).resends();
      state.status = QUEUED;
      resetForResend(part);
      retry(part, retry);
    } else {
      setStatus(FAILED, report.error());
    }
  }

  private void onWindowClosed(int part, ProviderError error, boolean reopened) {
    if (!options.needsWindow()) {
      setStatus(FAILED, error);
      return;
    }
    resetForResend(part);
    if (state.status == STASHED) {
      return;
    }
    effects.add(new Effect.WithdrawNextReply());
    if (reopened) {
      state.dueAt = state.has(Stage.CALLING) ? state.dueAt : state.createdAt();
      setStatus(QUEUED, error);
    } else {
      effects.add(new Effect.CloseWindow());
      stash(error);
    }
  }

  private void retry(int part, SendOutcome.Retry retry) {
    Instant since = requireNonNullElse(state.retryingSince, now);
    boolean isTransient = retry.cause() == SendOutcome.Cause.TRANSIENT;
    // Later messages do not wait for an unknown part, so sending it now could reorder them.
    if (part(part).stage() == Stage.UNKNOWN
        || since.plus(RETRY_TIMEOUT).isBefore(now)
        || (isTransient && state.transientFailures >= MAX_TRANSIENT_RETRIES)) {
      setStatus(FAILED, retry.error());
      return;
    }
    setStage(part, Stage.WAITING);
    if (state.isUnsent()) {
      effects.add(new Effect.WithdrawNextReply());
    }
    if (state.status == QUEUED) {
      state.dueAt = now.plus(backOff(retry));
      state.retryingSince = since;
      state.retries += retry.cause() == SendOutcome.Cause.PROFILE ? 0 : 1;
      state.transientFailures += isTransient ? 1 : 0;
      setStatus(QUEUED, retry.error());
    }
  }

  /** The provider's own request wins. A failing profile backs off as a whole, in its rate row. */
  private Duration backOff(SendOutcome.Retry retry) {
    if (!retry.pause().isZero() || retry.cause() == SendOutcome.Cause.PROFILE) {
      return retry.pause();
    }
    long seconds =
        retry.cause() == SendOutcome.Cause.RECIPIENT
            ? recipientBackOff.apply(state.retries).toSeconds()
            : 1L << state.transientFailures;
    return Duration.ofSeconds(Math.min(seconds, MAX_BACK_OFF_SECONDS));
  }

  private void stash(@Nullable ProviderError reason) {
    state.stashedAt = requireNonNullElse(state.stashedAt, now);
    state.released = false;
    state.dueAt = state.stashedAt.plus(STASH_LIFETIME);
    setStatus(STASHED, reason);
    effects.add(new Effect.RequestInteraction());
  }

  /** The call may have reached the provider, so it is not repeated. The other parts continue. */
  private void markUnknown(int part, ProviderError error) {
    setStage(part, Stage.UNKNOWN);
    deriveStatus(error);
  }

  private void advance(int part, Stage stage) {
    Stage before = part(part).stage();
    if (before.compareTo(stage) < 0) {
      setStage(part, stage);
      if (before.compareTo(Stage.CALLING) <= 0) {
        state.retries = 0;
        state.transientFailures = 0;
        state.retryingSince = null;
      }
      deriveStatus(state.error);
    }
  }

  /** Sets the status that follows from the parts' stages. */
  private void deriveStatus(@Nullable ProviderError error) {
    if (state.status.isFinal() || state.status == STASHED) {
      return;
    }
    NotificationStatus status = statusOfParts();
    if (status == QUEUED) {
      state.error = error;
      if (!state.has(Stage.CALLING) && state.retries == 0) {
        state.dueAt = state.createdAt();
      }
    } else if (status != state.status) {
      setStatus(status, status == UNKNOWN ? error : null);
    }
  }

  /** A notification is sent when any part is, and delivered or read when its last part is. */
  private NotificationStatus statusOfParts() {
    if (state.has(Stage.WAITING) || state.has(Stage.CALLING)) {
      return QUEUED;
    }
    if (state.has(Stage.UNKNOWN)) {
      return UNKNOWN;
    }
    return switch (part(state.parts.size() - 1).stage()) {
      case READ -> READ;
      case DELIVERED -> DELIVERED;
      default ->
          state.parts.stream().allMatch(part -> part.stage() == Stage.ACCEPTED) ? ACCEPTED : SENT;
    };
  }

  private void setStatus(NotificationStatus status, @Nullable ProviderError error) {
    if (status == FAILED) {
      effects.add(new Effect.WithdrawNextReply());
    } else if ((status == DELIVERED || status == READ) && !state.reached.contains(SENT)) {
      setStatus(SENT, null);
    }
    changed = true;
    state.status = status;
    state.error = error;
    state.dueAt = status == QUEUED || status == STASHED ? state.dueAt : null;
    // A long run of retries keeps its first and its latest entries.
    if (state.history.size() == MAX_HISTORY) {
      state.history.remove(MAX_HISTORY / 2);
    }
    state.history.add(new NotificationState.StatusChange(status, now, error));
    if (state.reached.add(status) && isPublished(status)) {
      effects.add(new Effect.Publish(status, error));
    }
  }

  private boolean isPublished(NotificationStatus status) {
    return switch (status) {
      case QUEUED, STASHED, ACCEPTED -> false;
      case DELIVERED, READ -> options.allStatuses();
      case FAILED -> true;
      case SENT, REJECTED, EXPIRED, UNKNOWN -> !options.interactionRequest();
    };
  }

  /** A part may have several ids. All are indexed, and the first is the one that is shown. */
  private void addMessageId(int index, String messageId) {
    PartState part = part(index);
    if (!messageId.equals(part.messageId())) {
      String shown = requireNonNullElse(part.messageId(), messageId);
      setPart(index, new PartState(part.stage(), part.resends(), shown, part.called()));
      effects.add(new Effect.IndexMessageId(index, part.resends(), messageId));
    }
  }

  /** Raising the count makes the statuses of the earlier call obsolete. */
  private void resetForResend(int index) {
    setPart(index, new PartState(Stage.WAITING, part(index).resends() + 1, null, null));
  }

  private void setStage(int index, Stage stage) {
    PartState part = part(index);
    setPart(index, new PartState(stage, part.resends(), part.messageId(), part.called()));
  }

  private void setPart(int index, PartState part) {
    state.parts.set(index, part);
    changed = true;
  }

  private boolean isCalling(int index) {
    return state.status == QUEUED && part(index).stage() == Stage.CALLING;
  }

  private PartState part(int index) {
    return state.parts.get(index);
  }

  private static ProviderError error(String title) {
    return new ProviderError(null, title, null);
  }
}
