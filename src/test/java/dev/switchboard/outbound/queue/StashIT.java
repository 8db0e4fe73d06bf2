package dev.switchboard.outbound.queue;

import static dev.switchboard.harness.Notified.STUB;
import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StashIT {
  private static final String REQUEST = "general_interaction_request";

  private final SendingNumber wa = SendingNumber.create();

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void allowSendsTheStashInOrderAfterOneRequestAndIsNotRouted() {
    wa.number().stubSession(ANN, "order");
    List<Notified> stash =
        Stream.of("one", "two", "three").map(body -> wa.send(ANN, text(body))).toList();
    MetaMessages.Message request = wa.meta().await(1).get(0);
    assertThat(stash).allMatch(one -> one.receipt().path("status").asText().equals("stashed"));
    assertThat(request.body().findValuesAsText("payload")).containsExactly("allow", "reject");

    tap("allow", request.id());
    stash.get(2).await("accepted");

    assertThat(wa.sentTexts()).containsExactly(REQUEST, "one", "two", "three");
    assertThat(wa.number().events()).isEmpty();
    assertThat(wa.conversation(ANN).path("sequence").asInt()).isZero();
    assertThat(wa.number().log("&route_kind=consent")).hasSize(1);
  }

  @Test
  void rejectDropsItAndTellsTheStub() {
    Notified dropped = wa.send(ANN, text("one"));
    tap("reject", wa.meta().await(1).get(0).id());

    assertThat(dropped.status()).isEqualTo("rejected");
    Published event = wa.number().onlyEvent();
    assertThat(event.path()).endsWith(".status." + wa.number().name() + ".rejected.to." + ANN);
    assertThat(event.at("/route/stubref")).isEqualTo(STUB);
    assertThat(wa.sentTexts()).containsExactly(REQUEST);
  }

  @Test
  void anotherReplyReleasesItIsRoutedAndDoesNotUseItsNextReply() {
    wa.number().stubSession(ANN, "order");
    Notified question =
        wa.send(ANN, text("Stars?") + ",'stubsession':{'set_nextreply_with_timeout_minutes':5}");
    wa.meta().await(1);
    wa.number().receive(Meta.text(ANN, "what is it?"));
    question.await("accepted");
    wa.number().receive(Meta.text(ANN, "five"));

    assertThat(wa.actions()).containsExactly("order: what is it?", STUB + ": five");
  }

  @Test
  void aStubsOwnButtonCalledAllowIsRouted() {
    wa.send(ANN, text("one"));
    tap("allow", wa.meta().await(1).get(0).id());
    MetaMessages.Message own =
        wa.deliver(
            ANN,
            "'message_type':'buttons','params':{'buttons':{'body':'Cookies?','buttons':[{'id':'allow','title':'Allow'}]}},'stubsession':{'set_new_with_timeout_hours':1}");
    tap("allow", own.id());

    assertThat(wa.actions()).containsExactly(STUB + ": allow");
  }

  @Test
  void aTemplateOvertakesItAndTheProfileNamesTheRequest() {
    wa.number().save(wa.meta().fields(), "'interaction_request_template':'may_we'");
    Notified stashed = wa.send(ANN, text("one"));
    wa.deliver(ANN, SendingNumber.template("shipped"));

    assertThat(wa.sentTexts()).containsExactly("may_we", "shipped");
    assertThat(stashed.status()).isEqualTo("stashed");
  }

  @Test
  void aSecondRequestGoesOnlyAfterADay() {
    wa.send(ANN, text("one"));
    wa.deliver(ANN, SendingNumber.template("marker"));
    age(Duration.ofHours(23));
    wa.send(ANN, text("two"));
    wa.deliver(ANN, SendingNumber.template("marker"));
    age(Duration.ofHours(2));
    wa.send(ANN, text("three"));
    wa.deliver(ANN, SendingNumber.template("marker"));

    assertThat(wa.sentTexts()).containsExactly(REQUEST, "marker", "marker", REQUEST, "marker");
  }

  @Test
  void itExpiresAfterSevenDays() {
    Notified old = wa.send(ANN, text("old"));
    wa.deliver(ANN, SendingNumber.template("marker"));
    age(Duration.ofDays(6));
    Notified fresh = wa.send(ANN, text("fresh"));
    wa.deliver(ANN, SendingNumber.template("marker"));
    assertThat(old.status()).isEqualTo("stashed");
    age(Duration.ofHours(25));
    old.await("expired");
    wa.withOpenWindows(ANN);
    fresh.await("accepted");

    assertThat(old.published()).containsExactly("expired");
    assertThat(wa.sentTexts()).contains("fresh").doesNotContain("old");
  }

  @Test
  void theSessionsTimeoutStartsAgainUnlessItWasReplaced() {
    String session = ",'stubsession':{'set_new_with_timeout_hours':1}";
    Notified kept = wa.send(ANN, text("one") + session);
    Notified replaced = wa.send(SendingNumber.BOB, text("one") + session);
    Instant first = Instant.parse(wa.conversation(ANN).at("/stubsession/expires_at").asText());
    wa.number().stubSession(SendingNumber.BOB, "newer");
    wa.withOpenWindows(ANN, SendingNumber.BOB);
    kept.await("accepted");
    replaced.await("accepted");

    assertThat(Instant.parse(wa.conversation(ANN).at("/stubsession/expires_at").asText()))
        .isAfter(first);
    assertThat(wa.conversation(SendingNumber.BOB).at("/stubsession/stubref").asText())
        .isEqualTo("newer");
  }

  @Test
  void theWindowCountsFromTheMessagesOwnTime() {
    wa.number()
        .receive(
            "{'id':'wamid.late','from':'"
                + ANN
                + "','timestamp':'"
                + Instant.now().minus(Duration.ofHours(25)).getEpochSecond()
                + "','type':'text','text':{'body':'x'}}");

    assertThat(wa.send(ANN, text("one")).status()).isEqualTo("stashed");
  }

  @Test
  void acceptedAndThenFailedWith131047GoesBackIntoTheStashOnce() {
    Notified sent = wa.withOpenWindows(ANN).send(ANN, text("one"));
    sent.await("accepted");
    MetaMessages.Message first = wa.meta().messages().get(0);
    wa.report(first.failure(131047, "Re-engagement message"));
    wa.number()
        .postValue(Meta.list("statuses", first.failure(131047, "Re-engagement message")))
        .expectReceipt(0, 1, 0);
    assertThat(sent.status()).isEqualTo("stashed");
    assertThat(wa.send(ANN, text("two")).status()).isEqualTo("stashed");

    tap("allow", wa.meta().await(2).get(1).id());
    wa.meta().await(4);

    assertThat(wa.sentTexts()).containsExactly("one", REQUEST, "one", "two");
    assertThat(sent.published()).isEmpty();
  }

  @Test
  void a131047ThatComesAfterAllowLeavesTheWindowOpen() {
    wa.withOpenWindows(ANN).send(ANN, text("one"));
    MetaMessages.Message second = wa.deliver(ANN, text("two"));
    wa.report(wa.meta().messages().get(0).failure(131047, "Re-engagement message"));
    tap("allow", wa.meta().await(3).get(2).id());
    wa.meta().await(4);
    wa.report(second.failure(131047, "Re-engagement message"));
    wa.deliver(ANN, text("three"));

    assertThat(wa.sentTexts()).containsExactly("one", "two", REQUEST, "one", "two", "three");
  }

  @Test
  void aTapThatQuotesNothingIsConsentOnlyWhileThereIsAStash() {
    wa.number().stubSession(ANN, "order");
    Notified stashed = wa.send(ANN, text("one"));
    wa.meta().await(1);
    wa.number()
        .receive(Meta.message(ANN, "'type':'button','button':{'payload':'allow','text':'Allow'}"));
    stashed.await("accepted");
    wa.number()
        .receive(Meta.message(ANN, "'type':'button','button':{'payload':'reject','text':'No'}"));

    assertThat(wa.actions()).containsExactly("order: No");
  }

  @Test
  void aRequestThatFailsIsToldToTheStubAndIsNotTheDays() {
    wa.meta().once("/messages", MetaStandIn.error(404, 132001, "Template name does not exist"));
    wa.send(ANN, text("one"));
    wa.deliver(ANN, SendingNumber.template("marker"));
    wa.send(ANN, text("two"));

    assertThat(wa.meta().await(2).get(1).textOrTemplate()).isEqualTo(REQUEST);
    assertThat(wa.number().onlyEvent().at("/route/stubref")).isEqualTo(STUB);
  }

  @ParameterizedTest
  @ValueSource(ints = {131049, 131050})
  void aRequestThatMetaWillNotDeliverIsTheDays(int code) {
    wa.send(ANN, text("one"));
    wa.report(wa.meta().await(1).get(0).failure(code, "Not delivered"));
    wa.send(ANN, text("two"));
    wa.deliver(ANN, SendingNumber.template("marker"));

    assertThat(wa.sentTexts()).containsExactly(REQUEST, "marker");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'calls':[{'from':'%s','event':'connect','direction':'USER_INITIATED'}] | queued",
        "'statuses':[{'recipient_id':'%s','type':'call','status':'ACCEPTED'}] | queued",
        "'statuses':[{'recipient_id':'%s','type':'call','status':'RINGING'}] | stashed",
        "'calls':[{'to':'%s','event':'connect','direction':'BUSINESS_INITIATED'}] | stashed",
        "'calls':[{'from':'%s','direction':'USER_INITIATED','timestamp':'1700000000'}] | stashed"
      })
  void aCallOpensTheWindowIfThePersonMakesOrAcceptsIt(String members, String status) {
    String change = Meta.change(wa.number().numberId(), members.formatted(ANN));
    wa.number()
        .post(Meta.envelope(Meta.entry(change.replace("'field':'messages'", "'field':'calls'"))))
        .expectReceipt(1, 0, 0);

    assertThat(wa.number().events().get(0).at("/path")).endsWith("calls");
    assertThat(wa.send(ANN, text("one")).receipt().path("status").asText()).isEqualTo(status);
  }

  @Test
  void refusedAtOnceWith131047IsStashedToo() {
    wa.withOpenWindows(ANN)
        .meta()
        .once("/messages", MetaStandIn.error(400, 131047, "Re-engagement message"));
    wa.send(ANN, text("one")).await("stashed");

    assertThat(wa.meta().await(1).get(0).textOrTemplate()).isEqualTo(REQUEST);
  }

  private void tap(String payload, String messageId) {
    wa.number()
        .receive(
            Meta.message(
                ANN,
                "'context':{'id':'"
                    + messageId
                    + "'},'type':'button','button':{'payload':'"
                    + payload
                    + "','text':'"
                    + payload
                    + "'}"));
  }

  /** Moves this profile's queue into the past. */
  private void age(Duration time) {
    Pattern instant = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z");
    try (Connection connection = Shared.NODE.postgres().connect();
        PreparedStatement read =
            connection.prepareStatement(
                "select notification.id, progress from notification join conversation on"
                    + " conversation.id = conversation_id where profile = ?");
        PreparedStatement write =
            connection.prepareStatement(
                "update notification set progress = ?, due_at = due_at - ?::interval where id = ?");
        PreparedStatement queue =
            connection.prepareStatement(
                "update conversation set send_due_at = send_due_at - ?::interval where profile"
                    + " = ?")) {
      read.setString(1, wa.number().name());
      for (ResultSet row = read.executeQuery(); row.next(); ) {
        write.setString(
            1,
            instant
                .matcher(row.getString(2))
                .replaceAll(found -> Instant.parse(found.group()).minus(time).toString()));
        write.setString(2, time.toString());
        write.setObject(3, row.getObject(1));
        write.execute();
      }
      queue.setString(1, time.toString());
      queue.setString(2, wa.number().name());
      queue.execute();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
