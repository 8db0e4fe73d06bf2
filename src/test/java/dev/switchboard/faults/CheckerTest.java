package dev.switchboard.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.faults.Checker.Breach;
import dev.switchboard.faults.History.Accepted;
import dev.switchboard.faults.History.Promise;
import dev.switchboard.faults.History.Send;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.platform.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test adds one violation to a valid history, and expects the checker to report only that. */
class CheckerTest {
  // One and two overlap in time; three was sent after both were answered.
  private final List<Accepted> accepted =
      new ArrayList<>(
          List.of(
              new Accepted("one", "ann", "ORDER", 0, 10),
              new Accepted("two", "ann", "ORDER", 5, 15),
              new Accepted("three", "ann", "ORDER", 20, 30)));
  private final List<Promise> promises =
      new ArrayList<>(
          List.of(
              new Promise(Promise.Kind.NEXTREPLY, "SURVEY", "ann", true, List.of("three")),
              new Promise(Promise.Kind.ONE_SHOT, "ONCE", "", true, List.of("one", "two"))));
  private final List<Send> sends =
      List.of(new Send("hello", "ann", "n1"), new Send("bye", "ann", "n2"));
  private final List<String> calls = new ArrayList<>(List.of("hello", "bye"));
  private final List<Published> events =
      new ArrayList<>(
          List.of(event("one", 1, "ORDER"), event("two", 2, "ORDER"), event("three", 3, "SURVEY")));
  private final List<Published> actions =
      new ArrayList<>(
          List.of(
              action("one", 1, "ORDER"), action("two", 2, "ORDER"), action("three", 3, "SURVEY")));
  private final List<Published> others =
      new ArrayList<>(List.of(fired("one"), status("n1", "sent"), status("n2", "sent")));

  private static Published record(String topic, String key, String id, String members) {
    return new Published(
        "heimdall." + topic,
        0,
        0,
        key,
        Map.of("ce_id", id),
        0,
        Json.read(Http.json("{'id':'" + id + "'," + members + "}")));
  }

  private static Published event(String token, int sequence, String stub) {
    return record(
        "evt",
        "whatsapp:p:ann",
        "e" + token + sequence,
        "'route':{'kind':'%s','stubref':'%s'},'message':{'text':'%s','sequence':%d}"
            .formatted(
                stub.startsWith("SURVEY") ? "nextreply" : "stubsession", stub, token, sequence));
  }

  private static Published action(String token, int sequence, String stub) {
    return record(
        "actions",
        stub,
        "a" + token + sequence,
        "'stubref':'%s','inbound':{'text':'%s','sequence':%d}".formatted(stub, token, sequence));
  }

  private static Published fired(String token) {
    return record(
        "actions",
        "ONCE",
        "f" + token,
        "'stubref':'ONCE','data':{'heimdall':{'message':{'text':'/go " + token + "'}}}");
  }

  private static Published status(String notification, String value) {
    return record(
        "evt",
        "whatsapp:p:ann",
        notification + value,
        "'status':{'value':'%s','notification_id':'%s'}".formatted(value, notification));
  }

  private void put(int place, String token, int sequence, String stub) {
    events.set(place, event(token, sequence, stub));
    actions.set(place, action(token, sequence, stub));
  }

  private Checker.Verdict verdict() {
    return Checker.check(
        new History(
            accepted,
            promises,
            sends,
            Stream.of(events, actions, others).flatMap(List::stream).toList(),
            calls));
  }

  private void finds(Breach... breaches) {
    assertThat(verdict().violations().stream().map(Checker.Violation::breach).distinct())
        .containsExactlyInAnyOrder(breaches);
  }

  @Test
  void aLateRepeatIsOnlyCounted() {
    events.add(events.get(0).atOffset(9));
    finds();
    assertThat(verdict().repeats()).isOne();
  }

  @Test
  void messagesThatOverlapMayBeNumberedEitherWay() {
    put(0, "two", 1, "ORDER");
    put(1, "one", 2, "ORDER");
    finds();
  }

  @Test
  void aMissingEvent() {
    accepted.add(new Accepted("four", "ann", "ORDER", 40, 50));
    finds(Breach.LOST);
  }

  @Test
  void aMissingAction() {
    actions.remove(1);
    finds(Breach.LOST);
  }

  @Test
  void aRedeliveryThatWasAcceptedAgain() {
    events.add(event("two", 4, "ORDER"));
    finds(Breach.DOUBLED);
  }

  @Test
  void aRepeatWithOtherContent() {
    events.add(event("one", 1, "OTHER"));
    finds(Breach.CHANGED);
  }

  @Test
  void aMessageThatNobodySent() {
    events.add(event("four", 4, "ORDER"));
    finds(Breach.INVENTED);
  }

  @Test
  void eventsSwappedOnTheirTopic() {
    Collections.swap(events, 0, 1);
    finds(Breach.OUT_OF_ORDER);
  }

  @Test
  void actionsSwappedOnTheirTopic() {
    Collections.swap(actions, 0, 1);
    finds(Breach.OUT_OF_ORDER);
  }

  @Test
  void aConversationOnTwoPartitions() {
    Published moved = events.get(1);
    events.set(
        1, new Published(moved.topic(), 1, 0, moved.key(), moved.headers(), 0, moved.value()));
    finds(Breach.OUT_OF_ORDER);
  }

  @Test
  void numbersThatContradictTheClock() {
    put(1, "three", 2, "SURVEY");
    put(2, "two", 3, "ORDER");
    finds(Breach.OUT_OF_ORDER);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4})
  void aNumberUsedTwiceOrSkipped(int sequence) {
    put(2, "three", sequence, "SURVEY");
    finds(Breach.MISNUMBERED);
  }

  @Test
  void theWrongStub() {
    put(1, "two", 2, "OTHER");
    finds(Breach.MISROUTED);
  }

  @Test
  void anActionForAnotherStubThanItsEvents() {
    actions.set(1, action("two", 2, "OTHER"));
    finds(Breach.MISROUTED);
  }

  @Test
  void aNextReplyUsedTwice() {
    put(1, "two", 2, "SURVEY");
    finds(Breach.USED_TWICE);
  }

  @Test
  void aNextReplyPassedOver() {
    put(2, "three", 3, "ORDER");
    finds(Breach.UNUSED);
  }

  @Test
  void aNextReplyMayBeReplacedByAnAttemptWhoseAnswerWasLost() {
    promises.add(new Promise(Promise.Kind.NEXTREPLY, "SURVEY-LATE", "ann", false, List.of()));
    put(2, "three", 3, "SURVEY-LATE");
    finds();
  }

  @Test
  void aNextReplyThatTookALaterMessageThanTheNext() {
    promises.set(
        0, new Promise(Promise.Kind.NEXTREPLY, "SURVEY", "ann", true, List.of("two", "three")));
    finds(Breach.UNUSED);
  }

  @Test
  void aStatusPublishedUnderTwoIds() {
    others.add(
        record(
            "evt", "whatsapp:p:ann", "again", "'status':{'value':'sent','notification_id':'n1'}"));
    finds(Breach.DOUBLED);
  }

  @Test
  void aOneShotFiredTwice() {
    others.add(fired("two"));
    finds(Breach.USED_TWICE);
  }

  @Test
  void aOneShotNeverFired() {
    others.remove(0);
    finds(Breach.UNUSED);
  }

  @Test
  void aSendMadeTwice() {
    calls.add("bye");
    finds(Breach.DOUBLED);
  }

  @Test
  void sendsSwapped() {
    Collections.swap(calls, 0, 1);
    finds(Breach.OUT_OF_ORDER);
  }

  @Test
  void aSendThatNeverLeftIsLostUnlessItIsReportedUnknown() {
    calls.remove("bye");
    finds(Breach.LOST);
    others.set(2, status("n2", "unknown"));
    finds();
  }
}
