package dev.switchboard.outbound.state;

import static dev.switchboard.outbound.state.NotificationStatus.ACCEPTED;
import static dev.switchboard.outbound.state.NotificationStatus.DELIVERED;
import static dev.switchboard.outbound.state.NotificationStatus.EXPIRED;
import static dev.switchboard.outbound.state.NotificationStatus.FAILED;
import static dev.switchboard.outbound.state.NotificationStatus.QUEUED;
import static dev.switchboard.outbound.state.NotificationStatus.READ;
import static dev.switchboard.outbound.state.NotificationStatus.REJECTED;
import static dev.switchboard.outbound.state.NotificationStatus.SENT;
import static dev.switchboard.outbound.state.NotificationStatus.STASHED;
import static dev.switchboard.outbound.state.NotificationStatus.UNKNOWN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.channel.send.SendOutcome.Cause;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.state.NotificationState.Stage;
import dev.switchboard.platform.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class TransitionsTest {
  private static final Instant NOW = Instant.parse("2026-12-21T10:00:00Z");
  private static final ProviderError ERROR = new ProviderError(1, "No", null);
  private static final SendOptions OPTIONS =
      new SendOptions(
          "chat",
          "acme",
          "ann",
          "stub",
          false,
          true,
          true,
          null,
          new SendOptions.Routing(null, null, false, null, null, null),
          false,
          false);

  private static final SendOutcome OK = new SendOutcome.Accepted(List.of("m1"), List.of(), false);
  private static final SendOutcome NO_ANSWER = new SendOutcome.Unknown(ERROR);
  private static final SendOutcome REFUSED = new SendOutcome.Failed(ERROR);
  private static final SendOutcome CLOSED = new SendOutcome.WindowClosed(ERROR);
  private static final SendOutcome TRANSIENT = retry(Cause.TRANSIENT, 0);
  private static final SendOutcome ACCOUNT = retry(Cause.ACCOUNT, 0);
  private static final SendOutcome OUTAGE = retry(Cause.PROVIDER, 0);
  private static final PauseState READY = new PauseState.Ready(null);
  private static final PauseState PAUSED =
      new PauseState.Paused(Cause.ACCOUNT, null, 1, NOW, NOW, true, false, true);
  private static final Transitions.Waits WAITS =
      new Transitions.Waits(retries -> Duration.ofSeconds(400L << retries), Duration.ofSeconds(5));

  @Test
  void aCallsOutcomeDecidesTheStatus() {
    calling().answer(OK).is(ACCEPTED, "IndexMessageId");
    calling().answer(new SendOutcome.Accepted(List.of(), List.of(), true)).is(SENT, "sent");
    calling().answer(REFUSED).is(FAILED, "WithdrawNextReply", "failed");
    calling().answer(ACCOUNT).is(QUEUED, "ReportToProfile", "WithdrawNextReply");
    calling().answer(NO_ANSWER).is(UNKNOWN, "ReportToProfile", "unknown");
    calling().answer(TRANSIENT).is(QUEUED, "WithdrawNextReply");
    calling().answer(CLOSED).is(STASHED, "WithdrawNextReply", "CloseWindow", "RequestInteraction");
    calling()
        .on(new NotificationEvent.CallEnded(0, 1, CLOSED, true))
        .is(QUEUED, "WithdrawNextReply");
    calling().on(new NotificationEvent.LeaseExpired(0)).is(UNKNOWN, "unknown");
  }

  @Test
  void statusesArePublishedOnceAndInOrder() {
    accepted().report(Stage.SENT).is(SENT, "sent");
    accepted().report(Stage.READ).is(READ, "sent", "read");
    accepted().report(Stage.SENT).report(Stage.DELIVERED).is(DELIVERED, "delivered");
    accepted().report(Stage.SENT).report(Stage.SENT).isUnchanged();
    accepted().report(Stage.READ).report(Stage.DELIVERED).isUnchanged();
    calling().report(Stage.SENT).answer(TRANSIENT).isUnchanged();
    calling().report(Stage.SENT).answer(OK).is(SENT, "IndexMessageId");
  }

  @Test
  void anUnknownPartIsSettledButNotRetried() {
    calling().answer(NO_ANSWER).report(Stage.DELIVERED).is(DELIVERED, "sent", "delivered");
    calling().on(new NotificationEvent.LeaseExpired(0)).answer(OK).is(ACCEPTED, "IndexMessageId");
    calling()
        .on(new NotificationEvent.LeaseExpired(0))
        .answer(TRANSIENT)
        .is(FAILED, "WithdrawNextReply", "failed");
  }

  @Test
  void aReportedFailureIsRetriedOnlyIfThatKeepsTheOrder() {
    SendOutcome throttled = retry(Cause.RECIPIENT, 0);
    accepted().fail(TRANSIENT, LaterMessages.NONE_SENT).is(QUEUED, "WithdrawNextReply");
    accepted().fail(TRANSIENT, LaterMessages.UNDECIDED).is(FAILED, "WithdrawNextReply", "failed");
    accepted().fail(throttled, LaterMessages.UNDECIDED).is(QUEUED, "WithdrawNextReply");
    accepted().fail(throttled, LaterMessages.SENT).is(FAILED, "WithdrawNextReply", "failed");
    accepted().report(Stage.SENT).fail(TRANSIENT).is(FAILED, "WithdrawNextReply", "failed");
    accepted().report(Stage.DELIVERED).fail(REFUSED).isUnchanged();
    accepted()
        .fail(CLOSED, LaterMessages.UNDECIDED)
        .is(STASHED, "WithdrawNextReply", "CloseWindow", "RequestInteraction");
    accepted().fail(CLOSED, LaterMessages.SENT).is(FAILED, "WithdrawNextReply", "failed");
  }

  @Test
  void afterAnAccountsFaultInAStatusOnlyATrialReturnsToTheQueue() {
    accepted().fail(ACCOUNT).is(FAILED, "ReportToProfile", "WithdrawNextReply", "failed");
    Run trial = new Run(1);
    for (int attempt = 0; attempt < 10; attempt++) {
      trial.call(PAUSED, false).answer(OK).fail(ACCOUNT);
      trial.is(QUEUED, "ReportToProfile", "WithdrawNextReply").isDueIn(Duration.ZERO);
    }
    trial.call(PAUSED, false).answer(OK).report(Stage.SENT).is(SENT, "ReportToProfile", "sent");
    trial.report(Stage.DELIVERED).is(DELIVERED, "delivered");
  }

  @Test
  void anAccountsFaultSetsNoTimeLimitEvenOnAMessageThatWaitsAlone() {
    Run run = new Run(1);
    for (int trial = 0; trial < 3; trial++) {
      run.call(PAUSED, false).answer(ACCOUNT);
    }
    for (int day = 0; day < 3; day++) {
      run.call(new PauseState.Ready(NOW), false).answer(ACCOUNT).is(QUEUED, "WithdrawNextReply");
      run.now = run.now.plus(Duration.ofHours(25));
    }
  }

  @Test
  void aPartIsNotSuspectedForTheFailedTrialsOfThePartBefore() {
    Run run = new Run(2);
    for (int trial = 0; trial < 3; trial++) {
      run.call(PAUSED, false).answer(OUTAGE);
    }
    run.call(PAUSED, false).answer(OK);
    run.call(new PauseState.Ready(NOW), false).answer(OUTAGE).is(QUEUED, "ReportToProfile");
  }

  @Test
  void aTrialThatIsStashedMayThenBeOvertakenByItsInteractionRequest() {
    Run run = new Run(1).call(PAUSED, false).answer(OK).fail(ACCOUNT);
    run.on(new NotificationEvent.Stashed());
    assertThat(run.state.setBack().reason())
        .isEqualTo(NotificationState.SetBack.Reason.WINDOW_CLOSED);
  }

  @Test
  void aFailedMessageCountsAsSentIfAnotherOfItsPartsMayHaveArrived() {
    Run whole = accepted().report(Stage.SENT).fail(REFUSED);
    Run half = new Run(2).call().answer(OK).report(Stage.SENT).call().answer(REFUSED);
    NotificationState own = accepted().state;
    assertThat(LaterMessages.of(own, 0, List.of(whole.state))).isEqualTo(LaterMessages.NONE_SENT);
    assertThat(LaterMessages.of(own, 0, List.of(half.state))).isEqualTo(LaterMessages.SENT);
  }

  @Test
  void aMessageThatStillFailsAfterItsProfileHasRecoveredWaitsAlone() {
    Run run = new Run(1);
    for (int trial = 0; trial < 3; trial++) {
      run.call(PAUSED, false).answer(OUTAGE);
    }
    run.call().answer(OUTAGE).is(QUEUED, "ReportToProfile", "WithdrawNextReply");
    run.call(new PauseState.Ready(NOW), false)
        .answer(OUTAGE)
        .is(QUEUED, "WithdrawNextReply")
        .isDueIn(Duration.ofSeconds(400));
  }

  @Test
  void aFileHoldsItsConversationUntilItIsDeliveredOrFailsOrTheTimeIsUp() {
    Supplier<Run> file = () -> new Run(1).call(READY, true).answer(OK);
    file.get().is(ACCEPTED, "IndexMessageId").blocks(true).isDueIn(Duration.ofSeconds(5));
    file.get().report(Stage.SENT).blocks(true).isDueIn(Duration.ofSeconds(2));
    file.get().report(Stage.DELIVERED).blocks(false);
    file.get().fail(REFUSED).blocks(false);
    file.get().on(new NotificationEvent.HoldEnded()).is(ACCEPTED).blocks(false);
    new Run(1).call(READY, true).report(Stage.DELIVERED).answer(OK).blocks(false);
    new Run(2).call(READY, true).answer(OK).blocks(true).isDueIn(Duration.ofSeconds(5));
    new Run(2).call(READY, true).answer(OK).report(Stage.READ).isDueIn(Duration.ZERO);
    new Run(1).call(READY, true).answer(NO_ANSWER).blocks(true);
    accepted().blocks(false);
  }

  @Test
  void aStashIsReleasedRejectedOrExpires() {
    stashed().is(STASHED, "RequestInteraction").isDueIn(Duration.ofDays(7));
    stashed().on(new NotificationEvent.Released()).is(QUEUED).isDueIn(Duration.ZERO);
    stashed().on(new NotificationEvent.Abandoned(REJECTED, "")).is(REJECTED, "rejected");
    stashed().on(new NotificationEvent.Abandoned(EXPIRED, "")).is(EXPIRED, "expired");
    stashed().call().isUnchanged();
  }

  @Test
  void partsAreSentOneByOneAndOnlyTheFirstSetsTheRecords() {
    new Run(2)
        .call()
        .is(QUEUED, "SetRoutingRecords")
        .answer(OK)
        .is(QUEUED, "IndexMessageId")
        .call()
        .is(QUEUED);
    new Run(2)
        .call()
        .answer(NO_ANSWER)
        .is(QUEUED, "ReportToProfile")
        .call()
        .answer(OK)
        .is(UNKNOWN, "IndexMessageId", "unknown");
    new Run(2).call().answer(OK).call().answer(OK).report(Stage.READ).is(SENT, "sent");
  }

  @Test
  void theBackOffDependsOnTheCause() {
    calling().answer(TRANSIENT).call().answer(TRANSIENT).isDueIn(Duration.ofSeconds(2));
    calling().answer(retry(Cause.TRANSIENT, 700)).isDueIn(Duration.ofSeconds(700));
    calling().answer(OUTAGE).isDueIn(Duration.ZERO);
    SendOutcome throttled = retry(Cause.RECIPIENT, 0);
    calling()
        .answer(throttled)
        .isDueIn(Duration.ofSeconds(400))
        .call()
        .answer(throttled)
        .isDueIn(Duration.ofSeconds(600));
  }

  @Test
  void retriesEndAfterFiveTransientFailuresOrADay() {
    Run run = calling();
    for (int retry = 0; retry < 5; retry++) {
      run.answer(TRANSIENT).is(QUEUED, "WithdrawNextReply").call();
    }
    run.answer(TRANSIENT).is(FAILED, "WithdrawNextReply", "failed");

    Run slow = calling().answer(OUTAGE).call();
    slow.now = NOW.plus(Duration.ofHours(25));
    slow.answer(OUTAGE).is(FAILED, "ReportToProfile", "WithdrawNextReply", "failed");

    Run unpaid = calling().answer(ACCOUNT).call();
    unpaid.now = NOW.plus(Duration.ofDays(3));
    unpaid.answer(ACCOUNT).is(QUEUED, "ReportToProfile", "WithdrawNextReply");
  }

  @Test
  void anyOrderOfEventsKeepsTheGuarantees() {
    Set<NotificationStatus> seen = EnumSet.noneOf(NotificationStatus.class);
    for (int seed = 0; seed < 2_000; seed++) {
      Random random = new Random(seed);
      Run run = new Run(1 + random.nextInt(3));
      List<NotificationStatus> published = new ArrayList<>();
      for (int step = 0; step < 20; step++) {
        String json = Json.write(run.state);
        NotificationEvent event = randomEvent(random, run.state);
        run.on(event);
        String where = "seed " + seed + ", step " + step;
        assertThat(Json.write(run.before)).as(where).isEqualTo(json);
        assertNoStepBack(run.before, event, run.state, where);
        for (Effect effect : run.effects) {
          if (effect instanceof Effect.Publish publish) {
            published.add(publish.status());
          }
        }
        boolean waits =
            run.state.blocksConversation() || List.of(QUEUED, STASHED).contains(run.state.status());
        assertThat(run.state.dueAt() != null).as(where).isEqualTo(waits);
        seen.add(run.state.status());
      }
      assertThat(published).as("seed " + seed).doesNotHaveDuplicates();
      published.retainAll(List.of(SENT, DELIVERED, READ));
      assertThat(published)
          .as("seed " + seed)
          .isIn(
              List.of(),
              List.of(SENT),
              List.of(SENT, DELIVERED),
              List.of(SENT, READ),
              List.of(SENT, DELIVERED, READ));
    }
    assertThat(seen).containsExactly(NotificationStatus.values());
  }

  /** A part that may have been sent is only set back when the provider says that it was not. */
  private static void assertNoStepBack(
      NotificationState before, NotificationEvent event, NotificationState after, String where) {
    if (before.status().isFinal()) {
      assertThat(after.status()).as(where).isEqualTo(before.status());
    }
    boolean providerRefused =
        event instanceof NotificationEvent.FailureReported
            || (event instanceof NotificationEvent.CallEnded call && call.outcome().equals(CLOSED));
    for (int part = 0; part < before.parts().size(); part++) {
      Stage stage = before.parts().get(part).stage();
      if (stage.compareTo(providerRefused ? Stage.DELIVERED : Stage.UNKNOWN) >= 0) {
        assertThat(after.parts().get(part).stage()).as(where).isGreaterThanOrEqualTo(stage);
      }
    }
  }

  private static NotificationEvent randomEvent(Random random, NotificationState state) {
    if (state.status() == QUEUED
        && !state.blocksConversation()
        && state.has(Stage.WAITING)
        && random.nextInt(5) > 0) {
      return new NotificationEvent.CallStarted(
          0, NOW, pick(random, READY, PAUSED), random.nextBoolean());
    }
    int part = random.nextInt(state.parts().size());
    SendOutcome outcome = pick(random, OK, OK, NO_ANSWER, TRANSIENT, ACCOUNT, CLOSED, REFUSED);
    return pick(
        random,
        new NotificationEvent.CallEnded(part, state.calls(), outcome, random.nextBoolean()),
        new NotificationEvent.CallEnded(part, state.calls() - 1, outcome, false),
        new NotificationEvent.LeaseExpired(part),
        new NotificationEvent.StageReported(
            part, pick(random, Stage.SENT, Stage.DELIVERED, Stage.READ)),
        new NotificationEvent.FailureReported(
            part,
            ERROR,
            pick(random, TRANSIENT, ACCOUNT, CLOSED),
            pick(random, LaterMessages.values()),
            false),
        new NotificationEvent.HoldEnded(),
        state.status() == STASHED
            ? pick(
                random,
                new NotificationEvent.Released(),
                new NotificationEvent.Abandoned(pick(random, REJECTED, EXPIRED), ""))
            : new NotificationEvent.LeaseRenewed(part, NOW));
  }

  @SafeVarargs
  private static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static SendOutcome retry(Cause cause, int seconds) {
    return new SendOutcome.Retry(cause, Duration.ofSeconds(seconds), ERROR);
  }

  private static Run calling() {
    return new Run(1).call();
  }

  private static Run accepted() {
    return calling().answer(OK);
  }

  private static Run stashed() {
    return new Run(1).on(new NotificationEvent.Stashed());
  }

  /** One notification, with the result of its last event. */
  private static final class Run {
    Instant now = NOW;
    NotificationState before;
    NotificationState state;
    List<Effect> effects;

    Run(int parts) {
      state = NotificationState.queued(parts, NOW);
    }

    Run on(NotificationEvent event) {
      Transitions.Transition result = Transitions.apply(state, event, OPTIONS, WAITS, now);
      before = state;
      state = result.state();
      effects = result.effects();
      return this;
    }

    Run call() {
      return call(READY, false);
    }

    Run call(PauseState profile, boolean canBeOvertaken) {
      return on(new NotificationEvent.CallStarted(0, now.plusSeconds(10), profile, canBeOvertaken));
    }

    Run blocks(boolean expected) {
      assertThat(state.blocksConversation()).isEqualTo(expected);
      return this;
    }

    Run answer(SendOutcome outcome) {
      int part = Math.max(0, state.indexOf(Stage.CALLING));
      return on(new NotificationEvent.CallEnded(part, state.calls(), outcome, false));
    }

    Run report(Stage stage) {
      return on(new NotificationEvent.StageReported(0, stage));
    }

    Run fail(SendOutcome meaning) {
      return fail(meaning, LaterMessages.NONE_SENT);
    }

    Run fail(SendOutcome meaning, LaterMessages later) {
      return on(new NotificationEvent.FailureReported(0, ERROR, meaning, later, false));
    }

    /** An effect is given by the status that it publishes, or else by its class name. */
    Run is(NotificationStatus status, String... expectedEffects) {
      assertThat(state.status()).isEqualTo(status);
      assertThat(effects)
          .map(
              effect ->
                  effect instanceof Effect.Publish publish
                      ? publish.status().label()
                      : effect.getClass().getSimpleName())
          .containsExactly(expectedEffects);
      return this;
    }

    Run isDueIn(Duration delay) {
      assertThat(state.dueAt()).isEqualTo(now.plus(delay));
      return this;
    }

    void isUnchanged() {
      assertThat(state).isSameAs(before);
      assertThat(effects).isEmpty();
    }
  }
}
