package dev.switchboard.outbound.queue;

import static dev.switchboard.harness.Notified.STUB;
import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.BOB;
import static dev.switchboard.harness.SendingNumber.text;
import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.StandIn;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutingBySendingIT {
  private static final String SESSION = ",'stubsession':{'set_new_with_timeout_hours':2}";
  private static final String NEXT = ",'stubsession':{'set_nextreply_with_timeout_minutes':'5'}";

  private final SendingNumber wa = SendingNumber.create().withOpenWindows(ANN);

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void aStubSessionIsSetAtThe202AndGetsEveryAnswer() {
    StandIn.Hold hold = wa.meta().hold("/messages");
    wa.send("+27 82 000-0001", text("Well?") + SESSION);
    wa.number().receive(Meta.text(ANN, "one"));
    hold.release();
    wa.number().receive(Meta.text(ANN, "two"));

    assertThat(wa.actions()).containsExactly(STUB + ": one", STUB + ": two");
    assertThat(wa.number().actions().get(0).at("/action_name")).isEqualTo("_update_from_whatsapp");
  }

  @Test
  void aSessionCanNameAnotherStubAndActionAndBeCancelled() {
    wa.deliver(
        ANN,
        text("A")
            + ",'stubsession':{'set_new_with_timeout_hours':1,'set_stubsession_stubref':'other','set_feedback_action':'answered'}");
    wa.number().receive(Meta.text(ANN, "one"));
    wa.deliver(ANN, text("Bye") + ",'stubsession':{'cancel_current_existing_stubsession':true}");
    wa.number().receive(Meta.text(ANN, "two"));

    assertThat(wa.actions()).containsExactly("other: one");
    assertThat(wa.number().actions().get(0).at("/action_name")).isEqualTo("answered");
  }

  @Test
  void aNextReplyIsSetJustBeforeItsMessageGoesAndTakesTheEarlyAnswer() {
    wa.number().stubSession(ANN, "order");
    StandIn.Hold first = wa.meta().hold("/messages");
    wa.send(ANN, text("First"));
    wa.meta().awaitCalls("/messages", 1);
    wa.send(ANN, text("Stars?") + NEXT);
    wa.number().receive(Meta.text(ANN, "before"));
    StandIn.Hold second = wa.meta().hold("/messages");
    first.release();
    wa.meta().awaitCalls("/messages", 2);
    wa.number().receive(Meta.text(ANN, "five"), Meta.text(ANN, "after"));
    second.release();

    assertThat(wa.actions()).containsExactly("order: before", STUB + ": five", "order: after");
  }

  @Test
  void aFailedSendGivesBackTheNextReplyThatItReplaced() {
    wa.number().nextReply(ANN, "earlier");
    MetaMessages.Message first = wa.deliver(ANN, text("A") + NEXT, "'stubref':'first'");
    MetaMessages.Message second = wa.deliver(ANN, text("B") + NEXT, "'stubref':'second'");
    wa.report(first.failure(131026, "Undeliverable"));
    assertThat(wa.conversation(ANN).at("/nextreply/stubref").asText()).isEqualTo("second");
    wa.report(second.failure(131026, "Undeliverable"));
    wa.number().receive(Meta.text(ANN, "answer"));

    assertThat(wa.actions()).containsExactly("earlier: answer");
  }

  @Test
  void aSpecificReplyReachesItsStubUnderEitherFormOfTheId() {
    String uuid = UUID.randomUUID().toString();
    Notified.registerSpecificReply(uuid);
    MetaMessages.Message sent = wa.deliver(ANN, text("Approve?") + specific(uuid));
    wa.number()
        .receive(
            Meta.reply(ANN, "yes", sent.id()),
            Meta.reply(
                ANN, "really", MetaMessages.wamid("ZA.1234567890", MetaMessages.tokenOf(sent))));

    assertThat(wa.actions()).containsExactly(STUB + ": yes", STUB + ": really");
  }

  @Test
  void aReplyThatBeatsTheProvidersResponseWaitsForIt() {
    StandIn.Hold hold = wa.meta().hold("/messages");
    wa.send(ANN, text("Approve?") + specific("early"));
    String id = MetaMessages.messageOf(wa.meta().awaitCalls("/messages", 1).get(0)).id();
    CompletableFuture<Http.Answer> reply =
        Http.sendAsync(
            wa.number()
                .request(wa.number().bodyWith(Meta.list("messages", Meta.reply(ANN, "yes", id)))));
    wa.number().receive(Meta.text(BOB, "not held up"));
    assertThat(reply).isNotDone();
    hold.release();

    reply.join().expectReceipt(1, 0, 0);
    assertThat(wa.number().routes()).contains("cbh P.specificreplyuuid.early");
  }

  @Test
  void aReplyWaitsFiveSecondsAtMostAndIsRoutedOnceTheSendIsUnknown() {
    wa.number().stubSession(ANN, "order");
    StandIn.Hold hold = wa.meta().hold("/messages");
    wa.meta().once("/messages", StandIn.Reply.cutShort(100, 1));
    Notified question = wa.send(ANN, text("Approve?") + specific("lost"));
    wa.meta().awaitCalls("/messages", 1);
    String reply = Meta.reply(ANN, "yes", "wamid.never-told");

    assertThat(
            wa.number().postValue(Meta.list("messages", reply)).expect(503).header("Retry-After"))
        .isNotNull();
    hold.release();
    question.await("unknown");
    wa.number().receive(reply);
    assertThat(wa.actions()).containsExactly("order: yes");
  }

  @Test
  void aStatusThatBeatsTheResponseTellsTheIdToo() {
    StandIn.Hold hold = wa.meta().hold("/messages");
    Notified question =
        wa.send(
            ANN, text("Approve?") + specific("told") + ",'enable_additional_status_messages':true");
    MetaMessages.Message sent = MetaMessages.messageOf(wa.meta().awaitCalls("/messages", 1).get(0));
    wa.report(sent.status("delivered"));
    wa.number().receive(Meta.reply(ANN, "yes", sent.id()));
    hold.release();
    wa.deliver(ANN, text("Thanks"));

    assertThat(question.status()).isEqualTo("delivered");
    assertThat(question.published()).containsExactly("sent", "delivered");
    assertThat(wa.number().routes()).contains("cbh P.specificreplyuuid.told");
  }

  @ParameterizedTest
  @CsvSource({
    "5541988887777,554188887777",
    "525512345678,5215512345678",
    "2250701020304,22501020304"
  })
  void theAnswerFromAnotherFormOfTheNumberFindsTheSession(String dialled, String waId) {
    wa.meta().alias(dialled, waId);
    MetaMessages.Message sent = wa.deliver(dialled, SendingNumber.template("hello") + SESSION);
    wa.number().receive(Meta.text(waId, "oi"));

    assertThat(sent.at("/to")).isEqualTo("+" + dialled);
    assertThat(wa.actions()).containsExactly(STUB + ": oi");
  }

  @Test
  void aUserIdGoesInRecipientAndOnlyWhereNoNumberIsKnown() {
    wa.number()
        .receive(
            Meta.anonymous("'from_user_id':'BR.111','type':'text','text':{'body':'a'}"),
            Meta.message(BOB, "'from_user_id':'ZA.222','type':'text','text':{'body':'b'}"));

    MetaMessages.Message hidden = wa.deliver("BR.111", text("A"));
    assertThat(hidden.at("/recipient")).isEqualTo("BR.111");
    assertThat(hidden.body().has("to")).isFalse();
    assertThat(wa.deliver("ZA.222", text("B")).at("/to")).isEqualTo("+" + BOB);
  }

  @Test
  void erasingAConversationDropsWhatIsQueuedForIt() {
    wa.meta().refuse(ANN, 131056);
    Notified waiting = wa.send(ANN, text("Secret"));
    waiting.awaitRetry();
    HTTP.delete(wa.number().conversation(ANN)).expect(204);

    HTTP.get("/notifications/" + waiting.id()).expect(404);
  }

  private static String specific(String uuid) {
    return ",'stubsession':{'specificreply_uuid':'" + uuid + "'}";
  }
}
