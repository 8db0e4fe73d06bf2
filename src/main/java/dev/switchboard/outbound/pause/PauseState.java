package dev.switchboard.outbound.pause;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome.Cause;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whether a profile sends. A paused profile makes one check at a time, across all nodes. A probe is
 * a harmless call, and a trial is a queued message.
 *
 * <pre>
 *           Refused                  time is up            ProbePassed
 *   Ready ───────────▶ Paused ───────────────────▶ probe ───────────────▶ trial
 *     ▲                  ▲                           │                     │ │
 *     │                  └── Refused: twice as long ─┴─────────────────────┘ │
 *     └──────────────────────────── TrialPassed ─────────────────────────────┘
 * </pre>
 *
 * <p>Only an outage needs the probe. The trial follows it, because a provider can answer the probe
 * and still lose every message.
 */
public sealed interface PauseState {
  PauseState on(PauseEvent event, Instant now);

  /** The time is that of the trial that ended the last pause, if one did. */
  record Ready(@Nullable Instant recoveredAt) implements PauseState {
    @Override
    public PauseState on(PauseEvent event, Instant now) {
      if (!(event instanceof PauseEvent.Refused refused)) {
        return this;
      }
      // A late report of a fault that is known to be over starts no new pause.
      return !refused.wasCheck() && recoveredAt != null && refused.calledAt().isBefore(recoveredAt)
          ? this
          : Paused.after(refused, 1, now, /* neededStatus= */ false, now);
    }
  }

  /**
   * A profile that sends nothing but its checks.
   *
   * @param failures one more than the number of checks that have failed
   * @param since when this cause first appeared
   * @param until when the next check is made
   * @param checking whether a check is under way, which is given until then to end
   * @param needsStatus whether the fault came in a status, so that an accepted call proves nothing
   */
  record Paused(
      Cause cause,
      LastError error,
      int failures,
      Instant since,
      Instant until,
      boolean checking,
      boolean needsProbe,
      boolean needsStatus)
      implements PauseState {
    /** A message waits this long for a provider that is down or throttles it. */
    public static final Duration PATIENCE = Duration.ofHours(24);

    private static final Duration TIME_FOR_ANSWER = Duration.ofSeconds(10);
    private static final Duration TIME_FOR_STATUS = Duration.ofSeconds(30);
    private static final Duration OLDEST_ONLY = Duration.ofMinutes(2);

    private static Paused after(
        PauseEvent.Refused refused,
        int failures,
        Instant since,
        boolean neededStatus,
        Instant now) {
      // One lost answer is common, so the first probe is made at once.
      boolean atOnce = failures == 1 && refused.source() == PauseEvent.Source.NO_ANSWER;
      Duration wait = atOnce ? Duration.ZERO : backOff(refused.cause(), failures);
      return new Paused(
          refused.cause(),
          LastError.of(refused.error(), now),
          failures,
          since,
          now.plus(Collections.max(List.of(wait, refused.asked()))),
          /* checking= */ false,
          needsProbeAfter(refused),
          neededStatus || refused.source() == PauseEvent.Source.STATUS);
    }

    @Override
    public PauseState on(PauseEvent event, Instant now) {
      if (event instanceof PauseEvent.Refused refused) {
        return refused.wasCheck()
            ? after(refused, failures + 1, refused.cause() == cause ? since : now, needsStatus, now)
            : afterCallInFlight(refused, now);
      }
      if (event instanceof PauseEvent.TrialPassed trial) {
        boolean isProof = !trial.calledAt().isBefore(since) && (trial.sent() || !needsStatus);
        return isProof ? new Ready(now) : this;
      }
      if (!checking) {
        return this;
      }
      if (event instanceof PauseEvent.TrialContinues) {
        return startCheck(now);
      }
      // The late result of a probe says nothing about a trial, nor that of a trial about a probe.
      return (event instanceof PauseEvent.ProbePassed) == needsProbe
          ? new Paused(cause, error, failures, since, now, false, false, needsStatus)
          : this;
    }

    /** Reserves the next check. If it reports nothing in time, another one follows. */
    public Paused startCheck(Instant now) {
      Instant deadline = now.plus(needsStatus && !needsProbe ? TIME_FOR_STATUS : TIME_FOR_ANSWER);
      return new Paused(cause, error, failures, since, deadline, true, needsProbe, needsStatus);
    }

    /** Returns true if the pause may end without a trial when nothing is queued. */
    public boolean endsWhenIdle() {
      return cause != Cause.ACCOUNT && !needsProbe && !needsStatus;
    }

    /**
     * The oldest message is the trial. An error can blame the profile and yet concern only that
     * message, so in a long pause every second trial is the newest one.
     */
    public boolean triesNewest(Instant now) {
      return failures % 2 == 0 && since.plus(OLDEST_ONLY).isBefore(now);
    }

    /** Returns a time if the messages that were queued before it have waited out the outage. */
    public Optional<Instant> givesUpBefore() {
      Instant limit = error.at().minus(PATIENCE);
      return cause == Cause.PROVIDER && since.isBefore(limit)
          ? Optional.of(limit)
          : Optional.empty();
    }

    /** Calls from before the pause do not lengthen it, unless the provider asks for that. */
    private Paused afterCallInFlight(PauseEvent.Refused refused, Instant now) {
      boolean worse = refused.cause().compareTo(cause) > 0;
      Instant asked = now.plus(refused.asked());
      boolean longer = !refused.asked().isZero() && asked.isAfter(until);
      return new Paused(
          worse ? refused.cause() : cause,
          worse ? LastError.of(refused.error(), now) : error,
          failures,
          worse ? now : since,
          longer ? asked : until,
          checking && !longer,
          needsProbe || (needsProbeAfter(refused) && !checking),
          needsStatus || refused.source() == PauseEvent.Source.STATUS);
    }

    private static boolean needsProbeAfter(PauseEvent.Refused refused) {
      return refused.cause() == Cause.PROVIDER && refused.source() != PauseEvent.Source.STATUS;
    }

    /** A probe is cheap, while providers punish an account that keeps trying. */
    private static Duration backOff(Cause cause, int failures) {
      long longest =
          switch (cause) {
            case PROVIDER -> 15;
            case ACCOUNT -> 300;
            default -> 60;
          };
      return Duration.ofSeconds(Math.min(1L << Math.min(failures - 1, 20), longest));
    }
  }

  /** The text ends in the provider's code, if there is one. */
  record LastError(String text, @Nullable Integer code, Instant at) {
    static LastError of(ProviderError error, Instant at) {
      String code = error.code() == null ? "" : " (" + error.code() + ")";
      return new LastError(
          Text.clean(requireNonNullElse(error.title(), "") + code), error.code(), at);
    }
  }
}
