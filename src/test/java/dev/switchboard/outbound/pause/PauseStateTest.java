package dev.switchboard.outbound.pause;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.channel.send.SendOutcome.Cause;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.pause.PauseEvent.Source;
import dev.switchboard.outbound.pause.PauseState.Paused;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PauseStateTest {
  private static final Instant START = Instant.parse("2026-12-21T10:00:00Z");

  private Instant now = START;
  private PauseState state = new PauseState.Ready(null);

  @ParameterizedTest
  @CsvSource({
    "PROVIDER,ANSWER,1 2 4 8 15 15 15 15 15 15",
    "PROVIDER,NO_ANSWER,0 2 4 8 15 15 15 15 15 15",
    "RATE,ANSWER,1 2 4 8 16 32 60 60 60 60",
    "ACCOUNT,STATUS,1 2 4 8 16 32 64 128 256 300"
  })
  void eachFailedCheckDoublesThePause(Cause cause, Source source, String seconds) {
    List<String> waits = new ArrayList<>();
    refuse(cause, source, false, 0);
    while (waits.size() < 10) {
      waits.add(Long.toString(Duration.between(now, paused().until()).toSeconds()));
      check();
      refuse(cause, source, true, 0);
    }
    assertThat(waits).containsExactly(seconds.split(" "));
    assertThat(paused().since()).isEqualTo(START);
  }

  @Test
  void callsInFlightLengthenThePauseOnlyIfTheProviderAsks() {
    refuse(Cause.RATE, Source.ANSWER, false, 0);
    refuse(Cause.RATE, Source.ANSWER, false, 0);
    assertThat(paused().until()).isEqualTo(START.plusSeconds(1));

    check();
    refuse(Cause.RATE, Source.ANSWER, false, 600);
    on(new PauseEvent.TrialInconclusive());
    assertThat(paused().until()).isEqualTo(now.plusSeconds(600));
  }

  @Test
  void anOutageNeedsAProbeAndThenATrial() {
    refuse(Cause.PROVIDER, Source.NO_ANSWER, false, 0);
    assertThat(paused().needsProbe()).isTrue();
    assertThat(paused().endsWhenIdle()).isFalse();

    check();
    on(new PauseEvent.ProbePassed());
    assertThat(paused().until()).isEqualTo(now);
    assertThat(paused().endsWhenIdle()).isTrue();

    check();
    on(new PauseEvent.TrialPassed(now, false));
    assertThat(state).isEqualTo(new PauseState.Ready(now));
  }

  @Test
  void neitherALateProbeNorASlowTrialLetsASecondTrialStart() {
    refuse(Cause.ACCOUNT, Source.ANSWER, false, 0);
    check();
    on(new PauseEvent.ProbePassed());
    assertThat(paused().until()).isEqualTo(now.plusSeconds(10));

    now = now.plusSeconds(8);
    on(new PauseEvent.TrialContinues());
    assertThat(paused().until()).isEqualTo(now.plusSeconds(10));
  }

  @Test
  void aFaultThatCameInAStatusEndsOnlyWithTheStatusOfALaterCall() {
    refuse(Cause.ACCOUNT, Source.STATUS, false, 0);
    check();
    on(new PauseEvent.TrialPassed(now, false));
    on(new PauseEvent.TrialPassed(START.minusSeconds(1), true));
    assertThat(paused().endsWhenIdle()).isFalse();

    on(new PauseEvent.TrialPassed(now, true));
    on(new PauseEvent.Refused(Cause.ACCOUNT, Source.STATUS, false, START, Duration.ZERO, error()));
    assertThat(state).as("after a late status of an old call").isInstanceOf(PauseState.Ready.class);

    refuse(Cause.ACCOUNT, Source.STATUS, false, 0);
    assertThat(paused().failures()).isOne();
  }

  @Test
  void onlyADayOfOutageGivesUpOnMessages() {
    refuse(Cause.ACCOUNT, Source.ANSWER, false, 0);
    now = now.plus(Duration.ofDays(3));
    refuse(Cause.ACCOUNT, Source.ANSWER, true, 0);
    assertThat(paused().givesUpBefore()).isEmpty();
    refuse(Cause.PROVIDER, Source.ANSWER, true, 0);
    assertThat(paused().givesUpBefore()).isEmpty();

    now = now.plus(Duration.ofHours(25));
    refuse(Cause.PROVIDER, Source.ANSWER, true, 0);
    assertThat(paused().givesUpBefore()).contains(now.minus(Duration.ofHours(24)));
  }

  private void refuse(Cause cause, Source source, boolean wasCheck, int asked) {
    on(new PauseEvent.Refused(cause, source, wasCheck, now, Duration.ofSeconds(asked), error()));
  }

  private void check() {
    now = paused().until();
    state = paused().startCheck(now);
  }

  private void on(PauseEvent event) {
    state = state.on(event, now);
  }

  private Paused paused() {
    return (Paused) state;
  }

  private static ProviderError error() {
    return new ProviderError(1, "No", null);
  }
}
