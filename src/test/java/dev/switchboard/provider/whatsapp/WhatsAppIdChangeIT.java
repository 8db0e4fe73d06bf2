package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.Meta.anonymous;
import static dev.switchboard.harness.Meta.message;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** After a change of number or user id, sends and erasure follow the person. */
class WhatsAppIdChangeIT {
  private static final String FIRST = "27820000011";
  private static final String SECOND = "27820000012";
  private static final String THIRD = "27820000013";
  private static final String HELLO = "'type':'text','text':{'body':'hello'}";

  private final SendingNumber sending = SendingNumber.create();
  private final WhatsAppNumber number = sending.number();
  private final Postgres postgres = Shared.NODE.postgres();

  @AfterEach
  void close() {
    sending.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'system':{'type':'user_changed_user_id','previous_user_id':'ZA.a','user_id':'ZA.b'}",
        "'system':{'type':'user_changed_user_id','user_id':'ZA.b','body':'User Ann changed from"
            + " ZA.a to ZA.b'}",
        "'from_user_id':'ZA.a','system':{'type':'user_changed_user_id','user_id':'ZA.b'}",
        "'from_user_id':'ZA.b','system':{'type':'user_changed_user_id','previous_user_id':'ZA.a','user_id':'ZA.b'}",
        "'from':'27820000011','system':{'type':'user_changed_user_id','user_id':'ZA.b'}",
        "'system':{'type':'user_changed_user_id','previous_parent_user_id':'ZA.ENT.a','parent_user_id':'ZA.ENT.b','user_id':'ZA.b'}"
      })
  void aNewUserIdGetsEverySendAndTheOldNumberIsReleased(String change) {
    number.receive(
        message(FIRST, "'from_user_id':'ZA.a','from_parent_user_id':'ZA.ENT.a'," + HELLO));
    number.stubSession(FIRST, "ORDER");

    number.receive(anonymous("'type':'system'," + change));

    assertThat(addressesOf(FIRST, "ZA.a", "ZA.ENT.a", "ZA.b")).containsOnly("recipient ZA.b");
    assertThat(idOf("ZA.a")).isEqualTo(idOf("ZA.b"));
    number.receive(byBoth(FIRST, "ZA.stranger"));
    assertThat(sending.conversation(FIRST).get("stubsession").isNull()).isTrue();
    assertThat(addressesOf(FIRST, "ZA.a")).containsExactly("to +" + FIRST, "recipient ZA.b");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'from':'27820000011','system':{'type':'user_changed_number','wa_id':'27820000012'}",
        "'from':'27820000011','system':{'type':'user_changed_number','new_wa_id':'27820000012','user_id':'ZA.b'}",
        "'system':{'type':'user_changed_number','wa_id':'27820000012','previous_user_id':'ZA.a','user_id':'ZA.b'}",
        "'from':'27820000012','system':{'type':'customer_changed_number','customer':'27820000011','wa_id':'27820000012'}"
      })
  void aNewNumberGetsEverySend(String change) {
    number.receive(byBoth(FIRST, "ZA.a"), anonymous("'type':'system'," + change));
    number.receive(byBoth(FIRST, "ZA.a"));

    assertThat(addressesOf(FIRST, "ZA.a", SECOND)).containsOnly("to +" + SECOND);
    HTTP.get(number.conversation(FIRST)).expect(404);
  }

  @Test
  void aLateMessageDoesNotAddTheNumberThatWasLeft() {
    number.receive(byUserId("ZA.a"));
    number.receive(newUserId("ZA.a", "ZA.b"));
    number.receive(byBoth(FIRST, "ZA.a"));

    assertThat(addressesOf("ZA.a", "ZA.b", FIRST)).containsOnly("recipient ZA.b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"01", "10", "010", "101"})
  void repeatedChangesGiveTheSameResultInAnyOrder(String order) {
    number.receive(byBoth(FIRST, "ZA.a"));
    for (int at = 0; at < order.length(); at++) {
      number.receive(
          order.charAt(at) == '0'
              ? newNumber(FIRST, SECOND, "ZA.a", "ZA.b")
              : newUserId("ZA.b", "ZA.c"));
    }

    assertThat(addressesOf(FIRST, SECOND, "ZA.a", "ZA.b", "ZA.c")).containsOnly("recipient ZA.c");
  }

  @Test
  void aNumberThatCameWithTheNewUserIdSurvivesTheChange() {
    number.receive(byBoth(FIRST, "ZA.a"));
    number.receive(byBoth(SECOND, "ZA.b"));
    number.receive(newUserId("ZA.a", "ZA.b"));
    number.receive(newUserId("ZA.a", "ZA.b"));

    assertThat(addressesOf(FIRST, "ZA.a", "ZA.b")).containsOnly("to +" + SECOND);
  }

  @Test
  void aRepeatedChangeDoesNotMergeTheNumbersNextOwner() {
    number.receive(
        newNumber(FIRST, SECOND, "ZA.a", "ZA.b"), newNumber(SECOND, THIRD, "ZA.b", "ZA.c"));
    number.receive(byBoth(FIRST, "ZA.bob"), byBoth(SECOND, "ZA.eve"));
    number.receive(newNumber(FIRST, SECOND, "ZA.a", "ZA.b"));

    assertThat(addressesOf(FIRST, SECOND, "ZA.a"))
        .containsExactly("to +" + FIRST, "to +" + SECOND, "to +" + THIRD);
  }

  @Test
  void aPersonMayReturnToTheirOldNumber() {
    number.receive(byBoth(FIRST, "ZA.a"), newUserId("ZA.a", "ZA.b"), newUserId("ZA.b", "ZA.c"));
    number.receive(byBoth(FIRST, "ZA.c"));

    assertThat(addressesOf("ZA.a")).containsExactly("to +" + FIRST);
  }

  @Test
  void queuedMessagesAndLateStatusesFollowTheChange() {
    number.receive(byBoth(FIRST, "ZA.a"));
    StandIn.Hold hold = sending.meta().hold("/messages");
    Notified inFlight = sending.send(FIRST, SendingNumber.text("before"));
    Notified queued = sending.send(FIRST, SendingNumber.text("after"));
    sending.meta().awaitCalls("/messages", 1);

    number.receive(newUserId("ZA.a", "ZA.b"));
    hold.release();
    queued.await("accepted");
    sending.meta().messages().forEach(message -> sending.report(message.status("delivered")));

    assertThat(sending.meta().messages())
        .extracting(MetaMessages.Message::to)
        .containsExactly(FIRST, "ZA.b");
    assertThat(List.of(inFlight.status(), queued.status())).containsOnly("delivered");
    HTTP.get(number.conversation(FIRST)).expect(404);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNumberThatNobodyHasUsedSinceErasesItsFormerOwner(boolean stubSetsARecord) {
    number.receive(text(FIRST, "hi"), newNumber(FIRST, SECOND, "ZA.a", "ZA.b"));
    if (stubSetsARecord) {
      number.nextReply(FIRST, "SURVEY");
      assertThat(addressesOf(FIRST)).containsExactly("to +" + SECOND);
    }

    HTTP.delete(number.conversation(FIRST)).expect(204);

    assertThat(number.log("")).isEmpty();
    HTTP.get(number.conversation(FIRST)).expect(404);
    HTTP.get(number.conversation(SECOND)).expect(404);
  }

  @Test
  void afterThirtySilentDaysAReleasedNumberGetsItsOwnMessagesButStillErasesItsFormerOwner() {
    number.receive(text(FIRST, "hi"), newNumber(FIRST, SECOND, "ZA.a", "ZA.b"));
    postgres.execute(
        "update released_identifier set released_at = released_at - interval '31 days' where conversation_id = '%s'"
            .formatted(idOf(SECOND)));
    assertThat(addressesOf(FIRST)).containsExactly("to +" + SECOND);
    postgres.execute(
        "update conversation set last_heard_at = now() - interval '31 days' where id = '%s'"
            .formatted(idOf(SECOND)));

    assertThat(addressesOf(FIRST)).containsExactly("to +" + FIRST);
    HTTP.delete(number.conversation(FIRST)).expect(204);
    HTTP.get(number.conversation(SECOND)).expect(404);
  }

  @Test
  void aStatusAfterAnErasureDoesNotTieTheOldNumberToTheNewOne() {
    number.receive(text(FIRST, "hi"), newNumber(FIRST, SECOND, "ZA.a", "ZA.b"));
    MetaMessages.Message redirected = sending.deliver(FIRST, SendingNumber.template("hello"));
    HTTP.delete(number.conversation(SECOND)).expect(204);

    sending.report(redirected.status("read"));

    HTTP.get(number.conversation(FIRST)).expect(404);
  }

  @Test
  void aCallOpensTheWindowOfAPersonWhoIsKnownOnlyByTheirUserId() {
    sending.deliver("ZA.a", SendingNumber.template("hello"));
    String call = "'calls':[{'from':'%s','from_user_id':'ZA.a','direction':'USER_INITIATED'}]";
    String change = Meta.change(number.numberId(), call.formatted(FIRST));
    number
        .post(Meta.envelope(Meta.entry(change.replace("'field':'messages'", "'field':'calls'"))))
        .expectReceipt(1, 0, 0);

    sending.send("ZA.a", SendingNumber.text("You called")).await("accepted");
  }

  @Test
  void aNumberThatHasANewOwnerNeverErasesTheFormerOne() {
    number.receive(text(FIRST, "Ann"), newNumber(FIRST, SECOND, "ZA.a", "ZA.b"));
    number.receive(text(FIRST, "Bob"));

    HTTP.delete(number.conversation(FIRST)).expect(204);
    HTTP.delete(number.conversation(FIRST)).expect(204);

    assertThat(number.log("").findValuesAsText("text")).contains("Ann").doesNotContain("Bob");
  }

  @Test
  void aNumberThatAnOlderNodeReleasesErasesItsFormerOwnerToo() {
    number.receive(byBoth(FIRST, "ZA.a"));
    String key =
        "select key from conversation_identifier where value = '%s' and conversation_id = '%s'"
            .formatted(FIRST, idOf(FIRST));
    postgres.execute(
        "update conversation set released_keys = array(%s) where id = '%s'; delete from conversation_identifier where key = (%1$s)"
            .formatted(key, idOf(FIRST)));

    HTTP.delete(number.conversation(FIRST)).expect(204);

    HTTP.get(number.conversation("ZA.a")).expect(404);
  }

  /** Sends a template to each id, and returns the field and the value that Meta was given. */
  private List<String> addressesOf(String... ids) {
    return Stream.of(ids)
        .map(id -> sending.deliver(id, SendingNumber.template("hello")))
        .map(
            sent ->
                sent.body().has("to")
                    ? "to " + sent.at("/to")
                    : "recipient " + sent.at("/recipient"))
        .toList();
  }

  private String idOf(String identifier) {
    return sending.conversation(identifier).get("conversation_id").asText();
  }

  private static String byUserId(String user) {
    return anonymous("'from_user_id':'" + user + "'," + HELLO);
  }

  private static String byBoth(String phone, String user) {
    return message(phone, "'from_user_id':'" + user + "'," + HELLO);
  }

  private static String newUserId(String before, String after) {
    return anonymous(
        "'type':'system','system':{'type':'user_changed_user_id','previous_user_id':'%s','user_id':'%s'}"
            .formatted(before, after));
  }

  private static String newNumber(String from, String to, String userBefore, String userAfter) {
    return message(
        from,
        "'type':'system','system':{'type':'user_changed_number','wa_id':'%s','previous_user_id':'%s','user_id':'%s'}"
            .formatted(to, userBefore, userAfter));
  }
}
