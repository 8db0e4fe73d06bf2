package dev.switchboard.outbound.state;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.pause.PauseState;
import java.time.Instant;

/** Something that happens to a notification. It carries every fact that the transition needs. */
public sealed interface NotificationEvent {
  /**
   * A node is about to send the first waiting part.
   *
   * @param sequence the conversation's sequence
   * @param canBeOvertaken whether the provider may deliver a later message before this part
   */
  record CallStarted(long sequence, Instant leaseUntil, PauseState profile, boolean canBeOvertaken)
      implements NotificationEvent {}

  /** The conversation has waited long enough for the status of the last part that was sent. */
  record HoldEnded() implements NotificationEvent {}

  record Postponed(Instant until) implements NotificationEvent {}

  record LeaseRenewed(int part, Instant leaseUntil) implements NotificationEvent {}

  /** The node that was making the call has stopped, or has stopped renewing its lease. */
  record LeaseExpired(int part) implements NotificationEvent {}

  /**
   * A call has returned.
   *
   * @param callNumber the value of {@link NotificationState#calls} when it started
   * @param windowReopened whether the person has opened the reply window since the call started
   */
  record CallEnded(int part, int callNumber, SendOutcome outcome, boolean windowReopened)
      implements NotificationEvent {}

  /** A status from the provider names the part's id, which its answer may not have done yet. */
  record IdReported(int part, String messageId) implements NotificationEvent {}

  record StageReported(int part, NotificationState.Stage stage) implements NotificationEvent {}

  /**
   * A status from the provider says that a part failed.
   *
   * @param outcome how the channel classifies the error
   * @param later what has become of the messages that were queued after this part
   */
  record FailureReported(
      int part,
      ProviderError error,
      SendOutcome outcome,
      LaterMessages later,
      boolean windowReopened)
      implements NotificationEvent {}

  /** The reply window is closed, or an earlier message is still waiting for it to open. */
  record Stashed() implements NotificationEvent {}

  record Released() implements NotificationEvent {}

  /** Switchboard will not send it. The status is failed, rejected or expired. */
  record Abandoned(NotificationStatus status, String reason) implements NotificationEvent {}
}
