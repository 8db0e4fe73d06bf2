package dev.switchboard.outbound.pause;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import java.time.Duration;
import java.time.Instant;

/** What a call or a status shows about the profile as a whole. */
public sealed interface PauseEvent {
  /**
   * The account or the provider is at fault.
   *
   * @param wasCheck whether the call was a probe or a trial, made to learn if a pause may end
   * @param asked how long the provider has asked the profile to wait, or zero
   */
  record Refused(
      SendOutcome.Cause cause,
      Source source,
      boolean wasCheck,
      Instant calledAt,
      Duration asked,
      ProviderError error)
      implements PauseEvent {}

  record ProbePassed() implements PauseEvent {}

  /**
   * The provider has accepted a trial, and has also reported it as sent if {@code sent} is true.
   */
  record TrialPassed(Instant calledAt, boolean sent) implements PauseEvent {}

  /** A trial's call is still under way, so no other check is due. */
  record TrialContinues() implements PauseEvent {}

  /** A trial has failed for a reason of its own, which shows nothing about the profile. */
  record TrialInconclusive() implements PauseEvent {}

  enum Source {
    ANSWER,
    NO_ANSWER,
    STATUS
  }
}
