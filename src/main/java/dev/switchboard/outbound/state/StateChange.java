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

import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.state.NotificationState.PartState;
import dev.switchboard.outbound.state.NotificationState.SetBack;
import dev.switchboard.outbound.state.NotificationState.Stage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A copy of a notification's state while one event changes it, and the effects of that change. */
final class StateChange {
  private static final int MAX_HISTORY = 50;

  final NotificationState state;
  final SendOptions options;
  final Instant now;
  final List<Effect> effects = new ArrayList<>();
  boolean changed;

  StateChange(NotificationState before, SendOptions options, Instant now) {
    this.state = before.with(before.status, before.dueAt);
    this.options = options;
    this.now = now;
  }

  PartState part(int index) {
    return state.parts.get(index);
  }

  void setPart(int index, PartState part) {
    state.parts.set(index, part);
    changed = true;
  }

  void setStage(int index, Stage stage) {
    PartState part = part(index);
    setPart(index, new PartState(stage, part.resends(), part.messageId(), part.called()));
  }

  void setDueAt(@Nullable Instant time) {
    state.dueAt = time;
    changed = true;
  }

  /** Raising the count makes the statuses of the earlier call obsolete. */
  void setBack(int index, SetBack.Reason reason) {
    setPart(index, new PartState(Stage.WAITING, part(index).resends() + 1, null, null));
    state.setBack = new SetBack(now, reason);
    state.holding = false;
  }

  /** A part may have several ids. All are indexed, and the first is the one that is shown. */
  void addMessageId(int index, String messageId) {
    PartState part = part(index);
    if (!messageId.equals(part.messageId())) {
      String shown = requireNonNullElse(part.messageId(), messageId);
      setPart(index, new PartState(part.stage(), part.resends(), shown, part.called()));
      effects.add(new Effect.IndexMessageId(index, part.resends(), messageId));
    }
  }

  void stash(@Nullable ProviderError reason) {
    state.stashedAt = requireNonNullElse(state.stashedAt, now);
    state.released = false;
    if (state.setBack != null) {
      // From now on, a message that needs no window may overtake it.
      state.setBack = new SetBack(state.setBack.at(), SetBack.Reason.WINDOW_CLOSED);
    }
    setDueAt(state.stashedAt.plus(Transitions.STASH_LIFETIME));
    setStatus(STASHED, reason);
    effects.add(new Effect.RequestInteraction());
  }

  /** Sets the status that follows from the parts' stages. */
  void deriveStatus(@Nullable ProviderError error) {
    if (state.status.isFinal() || state.status == STASHED) {
      return;
    }
    NotificationStatus status = statusOfParts();
    if (status == QUEUED) {
      state.error = error;
      if (!state.blocksConversation() && state.retries == 0) {
        setDueAt(state.createdAt());
      }
    } else if (status != state.status) {
      setStatus(status, status == UNKNOWN ? error : null);
    } else if (!state.holding) {
      state.dueAt = null;
    }
  }

  void setStatus(NotificationStatus status, @Nullable ProviderError error) {
    if (status == FAILED) {
      effects.add(new Effect.WithdrawNextReply());
    } else if ((status == DELIVERED || status == READ) && !state.reached.contains(SENT)) {
      setStatus(SENT, null);
    }
    changed = true;
    state.status = status;
    state.error = error;
    state.holding &= !status.isFinal();
    state.dueAt = status == QUEUED || status == STASHED || state.holding ? state.dueAt : null;
    // A long run of retries keeps its first and its latest entries.
    if (state.history.size() == MAX_HISTORY) {
      state.history.remove(MAX_HISTORY / 2);
    }
    state.history.add(new NotificationState.StatusChange(status, now, error));
    if (state.reached.add(status) && isPublished(status)) {
      effects.add(new Effect.Publish(status, error));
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

  /** A stub would take the status of a copy for that of its message. */
  private boolean isPublished(NotificationStatus status) {
    return !options.deferredCopy()
        && switch (status) {
          case QUEUED, STASHED, ACCEPTED -> false;
          case DELIVERED, READ -> options.allStatuses();
          case FAILED -> true;
          case SENT, REJECTED, EXPIRED, UNKNOWN -> !options.interactionRequest();
        };
  }
}
