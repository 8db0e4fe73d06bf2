package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.provider.email.Inbox.mail;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.platform.json.Json;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Mail by webhook, from HTTP to a Kafka consumer. */
class EmailWebhookIT {
  private static final String STUB = "2026-05-04-SHOP-AB12";
  private static final String BLIND_COPY = STUB.toLowerCase(Locale.ROOT) + "@shop.example";

  private final Inbox inbox = Inbox.create("'stub_addresses':true");

  @ParameterizedTest
  @EnumSource
  void everyProviderGivesTheSameMessageAndIsRoutedOnItsEnvelope(Letter.Mode mode) throws Exception {
    Letter letter = new Letter("1@example.com", BLIND_COPY, new byte[] {0, -1, '\r', '\n', '\r'});
    inbox
        .post(
            mode.route + (mode == Letter.Mode.RAW ? "?recipient=" + BLIND_COPY : ""),
            letter.as(mode))
        .expectReceipt(1, 0, 0);
    inbox.post("raw", letter.raw()).expectReceipt(0, 1, 0);

    Published event = inbox.lastEvent();
    ObjectNode message = event.message().deepCopy();
    assertThat(Inbox.file(message.at("/attachments/0"))).isEqualTo(letter.file());
    ((ObjectNode) message.at("/attachments/0")).remove("fileuuid");
    assertThat(message.remove(List.of("id", "profile", "peer", "conversation_id", "received_at")))
        .isEqualTo(
            Json.read(
                """
                {"channel": "email", "sequence": 1, "from": "zoe@example.com", "from_name": "Zoë Lee",
                 "type": "email", "subject": "%s", "text": "%s", "automated": false,
                 "attachments": [{"filename": "%s", "content_type": "application/pdf", "size": 5}],
                 "provider_message_id": "<1@example.com>", "sent_at": "2026-05-04T10:00:00.000Z"}
                """
                    .formatted(Letter.SUBJECT, Letter.REPLY, Letter.FILENAME)));
    assertThat(event.path()).endsWith(".email.incoming." + inbox.name() + ".stubaddress." + STUB);

    Published action = inbox.actions().get(0);
    assertThat(List.of(action.key(), action.at("/action_name"), action.at("/message")))
        .containsExactly(STUB, "_update_from_email", Letter.REPLY);
    JsonNode in = action.value().at("/data/_email_in");
    assertThat(in.path("sessionuuid")).isEqualTo(event.message().path("peer"));
    assertThat(in.path("full_body_plain").asText()).isEqualTo(Letter.PLAIN);
    assertThat(in.path("full_body_html").asText()).isEqualTo(Letter.HTML);
    assertThat(in.path("to_addresses").toString()).isEqualTo("[\"help@shop.example\"]");
    assertThat(in.at("/headers/subject").asText()).isEqualTo(Letter.SUBJECT);
    assertThat(in.path("attachments")).isEqualTo(event.message().path("attachments"));
  }

  @Test
  void oneMailIsTheSameHoweverItWasSavedOrEncoded() throws Exception {
    String head =
        """
        From: Zoë <zoe@example.com>
        Subject: 5 €
        Message-ID: <1@x>
        Content-Type: text/plain; charset=utf-8
        """;
    String body = "Café “crème”\n5 €\n";
    String plain = head + "\n" + body;
    Published event = inbox.receive(plain);
    assertThat(
            List.of(
                event.at("/message/from_name"),
                event.at("/message/subject"),
                event.at("/message/text")))
        .containsExactly("Zoë", "5 €", body.strip());
    for (String same :
        List.of(
            plain.replace("\n", "\r\n"),
            (char) 0xFEFF + plain,
            (char) 0xFEFF + "From - Mon May  4 10:00:00 2026\r\n" + plain.replace("\n", "\r\n"),
            "From zoe@example.com Mon May  4 10:00:00 2026\n" + plain,
            Pattern.compile("(?m)^[\\w-]+:")
                .matcher(plain)
                .replaceAll(name -> name.group().toUpperCase(Locale.ROOT)),
            head
                + "Content-Transfer-Encoding: base64\n\n"
                + Base64.getEncoder().encodeToString(body.getBytes(UTF_8)),
            head
                + "Content-Transfer-Encoding: Quoted-Printable\n\n"
                + "Caf=C3=A9 =E2=80=9Ccr=\n"
                + "=C3=A8me=E2=80=9D\n"
                + "5 =E2=82=AC\n")) {
      inbox.post(same).expectReceipt(0, 1, 0);
    }
    inbox
        .post("raw", plain.replace("utf-8", "windows-1252").getBytes("windows-1252"))
        .expectReceipt(0, 1, 0);
  }

  @Test
  void aReusedOrMissingMessageIdLosesNothingAndJoinsNothing() {
    inbox.post(mail("one", "Message-ID: <same@x>")).expectReceipt(1, 0, 0);
    inbox.post(mail("two", "Message-ID: <same@x>")).expectReceipt(1, 0, 0);
    inbox.post("From: ann@x\n\nthree").expectReceipt(1, 0, 0);
    inbox.post("From: ann@x\nMessage-ID: <>\nIn-Reply-To: <>\n\nfour").expectReceipt(1, 0, 0);
    inbox.post("Received: by another relay\nFrom: ann@x\n\nthree").expectReceipt(0, 1, 0);
    assertThat(inbox.events()).extracting(Published::key).hasSize(4).doesNotHaveDuplicates();
  }

  @Test
  void eachMailboxGetsItsOwnCopy() {
    String mail = mail("For both");
    assertThat(inbox.receive(mail).at("/message/peer"))
        .isNotEqualTo(Inbox.create().receive(mail).at("/message/peer"));
  }

  @Test
  void nulLeavesTheTextAndStaysInTheRawCopy() {
    String mail =
        mail(
            "a=00b\0c",
            "Subject: x\0y",
            "Message-ID: <\0n@x>",
            "Content-Transfer-Encoding: quoted-printable");
    Published event = inbox.receive(mail);
    assertThat(event.at("/message/text") + event.at("/message/subject")).isEqualTo("abcxy");
    assertThat(HTTP.get("/messages/" + event.at("/message/id") + "/raw").text()).isEqualTo(mail);
  }

  @Test
  void mailgunMayPostBytesThatAreNotUtf8HoursAfterSigning() {
    byte[] mail = mail("café").getBytes(ISO_8859_1);
    inbox
        .post(
            "mailgun/mime",
            new PostedForm()
                .add("body-mime", mail)
                .signed(Letter.MAILGUN_KEY, 9 * 3600)
                .urlEncoded())
        .expectReceipt(1, 0, 0);
    assertThat(inbox.texts()).containsExactly("café");
  }

  @Test
  void badProofIsRefusedAndStoresNothing() {
    for (String route : List.of("raw", "postmark")) {
      for (int size : List.of(10, 1 << 20)) {
        Http.Answer answer =
            Http.send(inbox.request(route, "wrong", BodyPublishers.ofByteArray(new byte[size])))
                .expect(401);
        assertThat(answer.header("WWW-Authenticate")).startsWith("Basic");
      }
    }
    inbox.post("mailgun", new PostedForm().signed("another key", 0).urlEncoded()).expect(401);
    inbox
        .post("mailgun", new PostedForm().signed(Letter.MAILGUN_KEY, 48 * 3600).urlEncoded())
        .expect(401);
    HTTP.put(inbox.profile(), "{'address':'a@b','webhook_secret':null}").expect(200);
    assertThat(inbox.post(mail("Hi")).expect(401).text()).contains("webhook_secret");
    new Inbox("no-such-inbox").post(mail("Hi")).expect(404);
    assertThat(inbox.log("")).isEmpty();
  }

  @Test
  void whatCannotBePlacedIsParkedOnceWithItsReasonAndBytes() {
    for (var bad :
        List.of(
            List.of("raw", "Subject: Anonymous\n\nHi", "no sender"),
            List.of("raw", Mails.nested(20_000), "limit of 50"),
            List.of("raw", Mails.withParts(5000), "limit of 1000"),
            List.of("postmark", "{\"From\":", "JSON"))) {
      inbox.post(bad.get(0), bad.get(1).getBytes(UTF_8)).expectReceipt(0, 0, 1);
      inbox.post(bad.get(0), bad.get(1).getBytes(UTF_8)).expectReceipt(0, 1, 0);
      String entry = "/messages/" + inbox.log("&parked=true").at("/0/id").asText();
      assertThat(HTTP.get(entry).at("/parked_reason")).contains(bad.get(2));
      assertThat(HTTP.get(entry + "/raw").text()).isEqualTo(bad.get(1));
      assertThat(HTTP.post(entry + "/retry", "").expect(422).text()).contains(bad.get(2));
    }
    assertThat(inbox.events()).isEmpty();
  }

  @Test
  void mailServerSecretsAreWriteOnlyAndSurviveAnEdit() {
    inbox.save(
        "'smtp':{'host':'127.0.0.1','password':'hunter2','oauth2':{'token_url':'http://127.0.0.1/t','client_id':'c','refresh_token':'hunter3'}}");
    String shown = HTTP.get(inbox.profile()).text();
    assertThat(shown).doesNotContain("hunter", Inbox.SECRET).contains("\"port\":587");
    assertThat(HTTP.put(inbox.profile(), shown).expect(200).text())
        .contains("smtp.password", "smtp.oauth2.refresh_token");
    assertThat(
            HTTP.put(
                    inbox.profile(), "{'address':'a@b','imap':{'host':'127.0.0.1','username':'u'}}")
                .expect(400)
                .at("/field"))
        .isEqualTo("imap.password");
  }
}
