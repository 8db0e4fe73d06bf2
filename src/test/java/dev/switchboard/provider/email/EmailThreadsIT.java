package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.provider.email.Inbox.mail;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.switchboard.harness.Published;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which thread, and so which stub, a mail reaches. */
class EmailThreadsIT {
  private final Inbox inbox = Inbox.create();

  private String threadOf(String... headers) {
    return inbox.receive(mail("Text", headers)).at("/data/_email_in/sessionuuid");
  }

  private String sentByStub(String stubref, String messageId) {
    String thread = UUID.randomUUID().toString();
    inbox.stubSession(thread, stubref);
    HTTP.post(inbox.thread(thread) + "/message-ids", "{'message_id':'" + messageId + "'}")
        .expect(201);
    return thread;
  }

  @Test
  void aReplyFindsItsThreadByAnyAncestorAndNeverBySubject() {
    String thread = threadOf("Message-ID: <a@x>");
    String unknown =
        IntStream.range(0, 500).mapToObj(i -> " <" + i + "@x>").collect(Collectors.joining());
    assertThat(threadOf("In-Reply-To: <a@x>", "Subject: Another matter")).isEqualTo(thread);
    assertThat(inbox.lastEvent().at("/message/subject")).isEqualTo("Another matter");
    assertThat(threadOf("In-Reply-To: <outlook@x>", "References: <a@x>" + unknown))
        .isEqualTo(thread);
    assertThat(inbox.lastEvent().sequence()).isEqualTo(3);
    assertThat(threadOf("Subject: Re: Order")).isNotEqualTo(thread);
  }

  @Test
  void anAncestorThatHasNotArrivedJoinsItsRepliesAndLaterJoinsThem() {
    String thread = threadOf("References: <late@x>");
    assertThat(threadOf("In-Reply-To: <late@x>")).isEqualTo(thread);
    assertThat(threadOf("Message-ID: <late@x>")).isEqualTo(thread);
    assertThat(threadOf("Message-ID: <late@x>", "From: bob@example.com")).isNotEqualTo(thread);
  }

  @Test
  void aStrangerWhoReusesTheIdOfAnAnsweredMailJoinsNothing() {
    String thread = threadOf("Message-ID: <same@x>");
    assertThat(threadOf("In-Reply-To: <same@x>")).isEqualTo(thread);
    assertThat(threadOf("Message-ID: <same@x>", "From: bob@example.com")).isNotEqualTo(thread);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "<undefined>",
        "<ticket>",
        "Message from Shop <Help@shop.example> of Monday"
      })
  void whatIsNoIdDoesNotJoinStrangers(String parent) {
    assertThat(threadOf("In-Reply-To: " + parent, "Message-ID: <null>"))
        .isNotEqualTo(threadOf("In-Reply-To: " + parent, "From: bob@example.com"));
  }

  @Test
  void aMailWithoutASenderGoesToTheDefaultStub() {
    inbox.save("'default_stubref':'TRIAGE'");
    assertThat(inbox.receive("Subject: Who?\n\nHello").at("/route/stubref")).isEqualTo("TRIAGE");
  }

  @Test
  void theTokenBeatsInReplyToWhichBeatsReferencesAndNoThreadsMerge() {
    String first = sentByStub("FIRST", "<1@shop>");
    String second = sentByStub("SECOND", "2@shop");
    String token = "To: Help+" + first.replace("-", "").toUpperCase(Locale.ROOT) + "@shop.example";
    assertThat(threadOf(token, "In-Reply-To: <2@shop>")).isEqualTo(first);
    assertThat(threadOf("In-Reply-To: <2@shop>", "References: <2@shop> <1@shop>"))
        .isEqualTo(second);
    inbox
        .post(
            "raw?recipient=help+" + first + "@shop.example",
            mail("Text", "In-Reply-To: <the-relays-own@x>").getBytes(UTF_8))
        .expectReceipt(1, 0, 0);
    assertThat(inbox.actions())
        .extracting(Published::key)
        .containsExactly("FIRST", "SECOND", "FIRST");
  }

  @Test
  void theBareIdThatAmazonSesGivesASenderFindsItsReplies() {
    String thread = sentByStub("SALES", "0102018f-ab12-000000");
    assertThat(threadOf("In-Reply-To: <0102018f-ab12-000000@eu-west-1.amazonses.com>"))
        .isEqualTo(thread);
    assertThat(threadOf("In-Reply-To: <0102018f-ab12-000000@example.com>")).isNotEqualTo(thread);
  }

  @Test
  void aReplyThatNamesNoSenderStillReachesItsStub() {
    sentByStub("SALES", "<offer@shop>");
    inbox.post("In-Reply-To: <offer@shop>\n\nYes").expectReceipt(1, 0, 0);
    assertThat(inbox.actions())
        .extracting(Published::key, action -> action.at("/message"))
        .containsExactly(tuple("SALES", "Yes"));
  }

  @Test
  void aStubAddressInToCountsOnlyWhereThereIsNoEnvelope() {
    inbox.save("'stub_addresses':true");
    String to = "To: 2026-05-04-SHOP-AB12@shop.example";
    inbox.post(mail("Caught", to, "Delivered-To: catch-all@shop.example"));
    inbox.post("raw?recipient=" + Inbox.ADDRESS, mail("Copied", to).getBytes(UTF_8));
    assertThat(inbox.events())
        .extracting(Published::kind)
        .containsExactly("stubaddress", "unsolicited");
  }

  @Test
  void anUnknownTokenNamesNoThread() {
    String token = "To: help+" + UUID.randomUUID() + "@shop.example";
    assertThat(threadOf(token)).isNotEqualTo(threadOf(token));
  }

  @Test
  void theStubLastSetGetsRepliesToOlderMailsToo() {
    String thread = sentByStub("SALES", "<offer@shop>");
    threadOf("In-Reply-To: <offer@shop>");
    inbox.stubSession(thread.toUpperCase(Locale.ROOT), "BILLING");
    threadOf("In-Reply-To: <offer@shop>");
    assertThat(inbox.actions()).extracting(Published::key).containsExactly("SALES", "BILLING");
    assertThat(
            HTTP.get(inbox.thread("%3Coffer@shop%3E"))
                .json()
                .at("/stubsession/expires_at")
                .isNull())
        .isTrue();
  }

  @Test
  void aThreadStaysWithTheDefaultStubThatFirstGotIt() {
    inbox.save("'default_stubref':'OLD'");
    threadOf("Message-ID: <a@x>", "To: 2026-05-04-SHOP-AB12@shop.example");
    inbox.save("'default_stubref':'NEW'");
    threadOf("In-Reply-To: <a@x>");
    assertThat(inbox.actions())
        .extracting(action -> action.kind() + " " + action.key())
        .containsExactly("default OLD", "stubsession OLD");
  }

  @Test
  void aReplyToAMarkedMailIsASpecificReply() {
    String thread = sentByStub("SALES", "<ask@shop>");
    HTTP.post(
            inbox.thread(thread) + "/specificreplies",
            "{'provider_message_id':'ask@shop','specificreply_uuid':'u1'}")
        .expect(201);
    threadOf("In-Reply-To: <ask@shop>");
    assertThat(inbox.events())
        .extracting(Published::path)
        .anyMatch(path -> path.endsWith(".from.ann@example%2Ecom.specificreplyuuid.u1"));
  }

  @Test
  void automaticMailJoinsItsThreadButRunsNoActionAndUsesNoNextReply() {
    String thread = sentByStub("SALES", "<offer@shop>");
    HTTP.put(inbox.thread(thread) + "/nextreply", "{'stubref':'NEXT'}").expect(200);
    Published away =
        inbox.receive(mail("Away", "Auto-Submitted: auto-replied", "In-Reply-To: <offer@shop>"));
    Published bounce =
        inbox.receive(
            mail("550 5.1.1 Unknown\n\nMessage-ID: <offer@shop>", "From: MAILER-DAEMON@x"));
    Published own =
        inbox.receive(mail("Received", "From: " + Inbox.ADDRESS, "Auto-Submitted: auto-generated"));
    inbox.receive(mail("Invoice", "Auto-Submitted: auto-generated", "In-Reply-To: <offer@shop>"));

    assertThat(away.path()).endsWith(".automatic.auto_reply");
    assertThat(own.path()).endsWith(".automatic.auto_reply");
    assertThat(bounce.path()).endsWith(".automatic.bounce");
    assertThat(bounce.at("/message/peer") + bounce.at("/data/_email_in/bounce/status"))
        .isEqualTo(thread + "5.1.1");
    assertThat(inbox.actions())
        .extracting(action -> action.key() + " " + action.at("/inbound/automated"))
        .containsExactly("NEXT true");
  }

  @Test
  void theAuthorIsRecoveredOnlyBehindAConfiguredGroup() {
    inbox.save("'group_addresses':['team@shop.example']");
    inbox.post(mail("1", "From: 'Bob' via Team <Team@shop.example>", "Reply-To: bob@x"));
    inbox.post(mail("2", "From: " + Inbox.ADDRESS, "X-Original-From: Cy <cy@x>"));
    inbox.post(mail("3", "From: 'Boss' via Other <other@x>", "X-Original-From: boss@shop.example"));
    assertThat(inbox.events())
        .extracting(event -> event.at("/message/from"))
        .containsExactly("bob@x", "cy@x", "other@x");
  }

  @Test
  void inlineAnswersReachTheStub() {
    inbox.receive(mail("> Size?\r\nLarge\r\n> Colour?\r\nBlue\r\n> Regards"));
    assertThat(inbox.texts()).containsExactly("> Size?\nLarge\n> Colour?\nBlue");
  }

  @Test
  void erasingAThreadErasesItsFiles() {
    Published event = inbox.receive(mail("PDF", "Content-Type: application/pdf"));
    assertThat(Inbox.file(event.message().at("/attachments/0"))).asString(UTF_8).isEqualTo("PDF");
    HTTP.delete(inbox.thread(event.at("/message/peer"))).expect(204);
    HTTP.get("/files/" + event.at("/message/attachments/0/fileuuid")).expect(404);
  }
}
