package dev.switchboard.provider.email;

import static dev.switchboard.harness.Notified.STUB;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.description.LenientRequests;
import dev.switchboard.provider.email.smtp.SmtpStandIn;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EmailSendingIT {
  private static final String ANN = "ann@example.com";
  private static final String HELLO = "'subject':'Your order','message':'Friday?'";
  private static final GreenMail SERVER = new GreenMail(new ServerSetup(0, "127.0.0.1", "smtp"));

  private final Inbox inbox =
      Inbox.create(
          smtp(SERVER.getSmtp().getPort(), "'username':'shop','password':'smtp-password'"));

  @BeforeAll
  static void start() {
    SERVER.start();
    SERVER.setUser(Inbox.ADDRESS, "shop", "smtp-password");
  }

  @AfterAll
  static void stop() {
    SERVER.stop();
  }

  @AfterEach
  void close() {
    HTTP.delete(inbox.profile()).expect(204);
  }

  @Test
  void answersFindTheStubBySessionNextReplyAndSpecificReply() throws Exception {
    String uuid = UUID.randomUUID().toString();
    Notified.registerSpecificReply(uuid);
    Notified first = send(HELLO, "'stubref':'order'");
    String firstId = received(first).getMessageID();
    String thread = ",'stubsession':{'sessionuuid':'" + first.sessionuuid() + "',";
    received(
        send(
            HELLO
                + thread
                + "'set_nextreply_with_timeout_minutes':5,'set_feedback_action':'rated'}",
            "'stubref':'survey'"));
    String question =
        received(send(HELLO + thread + "'specificreply_uuid':'" + uuid + "'}", "'stubref':'order'"))
            .getMessageID();
    inbox.receive(Inbox.mail("yes", "In-Reply-To: " + question));
    inbox.receive(Inbox.mail("five", "In-Reply-To: " + firstId));
    inbox.receive(Inbox.mail("where?", "In-Reply-To: " + firstId));

    assertThat(actions())
        .containsExactly(
            STUB + " approve yes", "survey rated five", "order _update_from_email where?");
    assertThat(first.published()).containsExactly("sent");
  }

  @Test
  void aHandoverKeepsTheThreadAndGivesEveryLaterReplyToTheNewStub() throws Exception {
    Notified a = send(HELLO, "'stubref':'a'");
    MimeMessage first = received(a);
    inbox.receive(
        Inbox.mail(
            "one",
            "In-Reply-To: " + first.getMessageID(),
            "Message-ID: <answer@example.com>",
            "Subject: Re: Your order",
            "Thread-Index: " + first.getHeader("Thread-Index", null)));
    MimeMessage second =
        received(
            send(
                "'subject':'Ignored','message':'B here','stubsession':{'sessionuuid':'"
                    + a.sessionuuid()
                    + "'}",
                "'stubref':'b'"));
    inbox.receive(Inbox.mail("two", "In-Reply-To: " + first.getMessageID()));

    assertThat(actions()).containsExactly("a _update_from_email one", "b _update_from_email two");
    assertThat(second.getSubject()).isEqualTo("Re: Your order");
    assertThat(second.getHeader("In-Reply-To", null)).isEqualTo("<answer@example.com>");
    assertThat(second.getHeader("References", null).split("\\s+"))
        .containsExactly(first.getMessageID(), "<answer@example.com>");
    assertThat(index(second)).hasSize(27).startsWith(index(first));
  }

  @Test
  void anAnswerTakesTheSubjectThatTheCustomerChangedItTo() throws Exception {
    Notified first = send(HELLO);
    inbox.receive(
        Inbox.mail(
            "Something else",
            "In-Reply-To: " + received(first).getMessageID(),
            "Subject: A new kettle"));
    inbox.receive(
        Inbox.mail("And?", "In-Reply-To: " + received(first).getMessageID(), "Subject: Re:"));

    assertThat(
            received(
                    send(
                        "'message':'Sure','stubsession':{'sessionuuid':'"
                            + first.sessionuuid()
                            + "'}"))
                .getSubject())
        .isEqualTo("Re: A new kettle");
  }

  @Test
  @LenientRequests
  void bothBodiesCopiesAndAttachmentsArriveAndNoTextAddsAHeader() throws Exception {
    byte[] bytes = Uploads.noise(3_000);
    String file = Uploads.upload(HTTP, "Übersicht.pdf", "application/pdf", bytes).at("/fileuuid");
    MimeMessage mail =
        received(
            send(
                "'subject':'Grüße {{name}}','from_name':'{{name}}','message':'Hi"
                    + " {{name}}','html':'<p>Hi"
                    + " {{name}}</p>','cc':['cc@example.com'],'bcc':'bcc@example.com','attachments':[{'fileuuid':'"
                    + file
                    + "'}]",
                "'data':{'name':'<Ann>\\r\\nX-Evil: 1'}"));

    Multipart mixed = (Multipart) mail.getContent();
    Multipart bodies = (Multipart) mixed.getBodyPart(0).getContent();
    assertThat(mail.getSubject()).isEqualTo("Grüße <Ann> X-Evil: 1");
    assertThat(mail.getHeader("X-Evil")).isNull();
    assertThat(mail.getHeader("Bcc")).isNull();
    assertThat(mail.getHeader("Cc")).containsExactly("cc@example.com");
    assertThat(SERVER.getUserManager().getUserByEmail("bcc@example.com")).isNotNull();
    assertThat((String) bodies.getBodyPart(0).getContent()).startsWith("Hi <Ann>");
    assertThat((String) bodies.getBodyPart(1).getContent()).startsWith("<p>Hi &lt;Ann&gt;");
    assertThat(mixed.getBodyPart(1).getFileName()).isEqualTo("Übersicht.pdf");
    assertThat(mixed.getBodyPart(1).getInputStream()).hasBinaryContent(bytes);
  }

  @Test
  void eachRecipientHasAThreadAndASessionUuidMustNameOne() {
    String both = "['" + ANN + "','Bob <bob@example.com>']";
    JsonNode queued = HTTP.post("/notifications", request(both, HELLO)).expect(202).json();
    queued.path("notifications").forEach(receipt -> new Notified(HTTP, receipt).await("sent"));
    List<String> threads = queued.findValuesAsText("sessionuuid");

    assertThat(threads).hasSize(2).doesNotHaveDuplicates();
    HTTP.post(
            "/notifications",
            request(both, HELLO + ",'stubsession':{'sessionuuid':'" + threads.get(0) + "'}"))
        .expect(400);
    assertThat(
            HTTP.post(
                    "/notifications",
                    request(
                        ANN, HELLO + ",'stubsession':{'sessionuuid':'" + UUID.randomUUID() + "'}"))
                .expect(400)
                .at("/field"))
        .isEqualTo("platforms.email.stubsession.sessionuuid");
    HTTP.post("/notifications", request("ann@example.com\\r\\nBcc: eve@example.com", HELLO))
        .expect(400);
  }

  @Test
  void theReplyAddressHoldsWhenARelayReplacesTheId() throws Exception {
    String replyTo = received(send(HELLO)).getReplyTo()[0].toString();
    inbox.receive(Inbox.mail("found", "To: " + replyTo, "In-Reply-To: <replaced@relay.example>"));

    assertThat(actions()).containsExactly(STUB + " _update_from_email found");
  }

  @Test
  void theIdThatARelayTellsIsKept() throws IOException {
    try (SmtpStandIn relay = relay("")) {
      relay.once(".", "250 Ok 0100019a-aaaa-bbbb-cccc-000000");
      send(HELLO).await("sent");
      inbox.receive(
          Inbox.mail(
              "found", "In-Reply-To: <0100019a-aaaa-bbbb-cccc-000000@eu-west-1.amazonses.com>"));

      assertThat(actions()).containsExactly(STUB + " _update_from_email found");
    }
  }

  @Test
  void aBounceFailsItsNotificationAndADelayDoesNot() throws Exception {
    Notified sent = send(HELLO);
    String id = received(sent).getHeader("X-Switchboard-Message-ID", null);
    inbox.receive(report(id, "delayed", "4.4.1"));
    assertThat(sent.status()).isEqualTo("sent");
    inbox.receive(report(id, "failed", "5.1.1"));

    assertThat(sent.published()).containsExactly("sent", "failed");
    assertThat(sent.await("failed").json().path("error").toString())
        .contains(ANN, "5.1.1", "No such user");
    assertThat(actions()).isEmpty();
  }

  @Test
  void neitherAnAbsenceNoticeNorOurOwnMailRunsAnAction() throws Exception {
    MimeMessage mail = received(send(HELLO));
    ByteArrayOutputStream own = new ByteArrayOutputStream();
    mail.writeTo(own);

    assertThat(mail.getHeader("X-Auto-Response-Suppress", null)).contains("OOF");
    assertThat(inbox.receive(own.toString(UTF_8)).kind()).isEqualTo("automatic");
    assertThat(
            inbox
                .receive(
                    Inbox.mail(
                        "Away",
                        "Auto-Submitted: auto-replied",
                        "In-Reply-To: " + mail.getMessageID()))
                .kind())
        .isEqualTo("automatic");
    assertThat(actions()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "RCPT,451 Greylisted,sent,1",
    "MAIL,'',sent,1",
    "RCPT,550 No such user,failed,0",
    ".,554 Spam,failed,1",
    ".,'',unknown,1",
    "AUTH,535 Wrong,sent,1",
    "AUTH,'',sent,1"
  })
  void eachClassOfReplyHasItsOutcome(String verb, String reply, String status, int handedOver)
      throws IOException {
    try (SmtpStandIn relay = relay("'username':'shop','password':'smtp-password'")) {
      relay.once(verb, reply);
      Notified sent = send(HELLO);

      assertThat(sent.await(status).text()).doesNotContain("smtp-password");
      assertThat(sent.published()).containsExactly(status);
      assertThat(relay.count(".")).isEqualTo(handedOver);
    }
  }

  @Test
  void aRefusedCopyDoesNotKeepTheMailFromItsRecipient() throws IOException {
    try (SmtpStandIn relay = relay("")) {
      relay.once("RCPT TO:<gone@example.com>", "550 No such user");
      send(HELLO + ",'cc':['gone@example.com']").await("sent");

      assertThat(relay.count(".")).isEqualTo(1);
    }
  }

  @Test
  void xoauth2GetsATokenAndAnotherIfThatIsRefused() throws IOException {
    AtomicInteger issued = new AtomicInteger();
    try (StandIn tokens =
            new StandIn() {
              @Override
              protected Reply answer(Call call) {
                return Reply.json(
                    200,
                    "{'access_token':'token-"
                        + issued.incrementAndGet()
                        + "','refresh_token':'renewed-"
                        + issued.get()
                        + "'}");
              }
            };
        SmtpStandIn relay =
            relay(
                "'oauth2':{'token_url':'"
                    + tokens.url()
                    + "','client_id':'id','refresh_token':'refresh'}")) {
      relay.once("AUTH", "535 Expired");
      send(HELLO).await("sent");

      assertThat(relay.commands)
          .contains(
              "AUTH XOAUTH2 "
                  + Base64.getEncoder()
                      .encodeToString(
                          ("user=" + Inbox.ADDRESS + "\001auth=Bearer token-2\001\001")
                              .getBytes(UTF_8)));

      inbox.save(
          smtp(relay.port(), "'oauth2':{'token_url':'" + tokens.url() + "','client_id':'id'}"));
      send(HELLO).await("sent");
      assertThat(tokens.calls(""))
          .extracting(call -> new String(call.body(), UTF_8).replaceAll(".*refresh_token=", ""))
          .containsExactly("refresh", "renewed-1", "renewed-2");
    }
  }

  private static String smtp(int port, String signIn) {
    return "'smtp':{'host':'127.0.0.1','port':"
        + port
        + ",'security':'none'"
        + (signIn.isEmpty() ? "" : "," + signIn)
        + "}";
  }

  private SmtpStandIn relay(String signIn) throws IOException {
    SmtpStandIn relay = new SmtpStandIn();
    inbox.save("'smtp':null").save(smtp(relay.port(), signIn));
    return relay;
  }

  private String request(String to, String fields, String... outer) {
    return Notified.request("email", to, "'mailbox_name':'" + inbox.name() + "'," + fields, outer);
  }

  private Notified send(String fields, String... outer) {
    return Notified.send(HTTP, request(ANN, fields, outer));
  }

  private List<String> actions() {
    return inbox.actions().stream()
        .map(
            action ->
                action.at("/stubref")
                    + " "
                    + action.at("/action_name")
                    + " "
                    + action.at("/message"))
        .toList();
  }

  private static MimeMessage received(Notified sent) throws MessagingException {
    String id = sent.await("sent").at("/provider_message_id");
    for (MimeMessage mail : SERVER.getReceivedMessages()) {
      if (id.equals(mail.getMessageID())) {
        return mail;
      }
    }
    throw new AssertionError("The server has no mail " + id);
  }

  private static byte[] index(MimeMessage mail) throws MessagingException {
    return Base64.getMimeDecoder().decode(mail.getHeader("Thread-Index", null));
  }

  private static String report(String messageId, String action, String status) {
    String parts =
        String.join(
            "\r\n",
            "--b",
            "",
            "It did not arrive.",
            "--b",
            "Content-Type: message/delivery-status",
            "",
            "Reporting-MTA: dns; relay.example",
            "",
            "Final-Recipient: rfc822; " + ANN,
            "Action: " + action,
            "Status: " + status,
            "Diagnostic-Code: smtp; 550 No such user",
            "",
            "--b",
            "Content-Type: text/rfc822-headers",
            "",
            "Message-ID: <replaced@relay.example>",
            "X-Switchboard-Message-ID: " + messageId,
            "",
            "--b--",
            "");
    return Inbox.mail(
        parts,
        "From: MAILER-DAEMON@relay.example",
        "Content-Type: multipart/report; report-type=delivery-status; boundary=b");
  }
}
