package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.json.Json;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest;
import java.nio.charset.Charset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Proof of origin, limits, and which profile a change belongs to. */
class WhatsAppWebhookIT {
  private static final String ANN = "27820000001";

  private final WhatsAppNumber number = WhatsAppNumber.create();

  private Http.Answer handshake(String profile, String token) {
    return Http.send(
        HTTP.anonymous(
            "/webhooks/whatsapp/"
                + profile
                + "?hub.mode=subscribe&hub.challenge=%3Cb%3E42&hub.verify_token="
                + token));
  }

  @Test
  void theHandshakeEchoesTheChallengeAsPlainText() {
    Http.Answer answer = handshake(number.name(), "token-" + number.name()).expect(200);
    assertThat(answer.text()).isEqualTo("<b>42");
    assertThat(answer.header("Content-Type")).startsWith("text/plain");
    assertThat(handshake(number.name(), "wrong").expect(401).text()).doesNotContain("42");
    handshake("nobody", "x").expect(404);
  }

  @Test
  void badProofOrAnUnknownProfileStoresNothing() {
    byte[] body = number.bodyWith(list("messages", text(ANN, "hi")));
    for (String signature :
        List.of(
            Meta.signature("another secret", body),
            Meta.signature(number.secret(), new byte[1]),
            "sha256=",
            "nonsense")) {
      assertThat(
              Http.send(number.request(body).setHeader("X-Hub-Signature-256", signature))
                  .expect(401)
                  .text())
          .contains("app_secret")
          .doesNotContain(number.secret());
    }
    Http.send(
            HTTP.anonymous("/webhooks/whatsapp/" + number.name())
                .POST(HttpRequest.BodyPublishers.ofByteArray(body)))
        .expect(401);
    Http.send(
            HTTP.anonymous("/webhooks/whatsapp/no%00body")
                .POST(HttpRequest.BodyPublishers.ofByteArray(body)))
        .expect(404);

    assertThat(number.log("")).isEmpty();
    Http.send(number.request(body)).expectReceipt(1, 0, 0);
  }

  @Test
  void anOversizedBodyIsRefusedWhetherOrNotItDeclaresItsLength() {
    byte[] body = number.bodyWith(list("messages", text(ANN, "x".repeat(4 << 20))));
    assertThat(Http.send(number.request(body)).expect(413).text()).contains("4194304");
    Http.send(
            number
                .request(body)
                .POST(
                    HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body))))
        .expect(413);
    assertThat(number.log("")).isEmpty();
  }

  @Test
  void theSignatureIsOverTheBytesAsSent() {
    number.receive(
        text(ANN, "caf\\u00e9 \\u0040 a\\/b \\ud83d\\ude00"), text(ANN, "café @ a/b 😀"));
    assertThat(number.events())
        .extracting(event -> event.at("/message/text"))
        .containsExactly("café @ a/b 😀", "café @ a/b 😀");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aByteOrderMarkAndSpacingChangeNothing(String charset) {
    String pretty =
        Json.read(new String(number.bodyWith(list("messages", text(ANN, "café"))), UTF_8))
            .toPrettyString()
            .replace("\n", "\r\n");
    Http.send(number.request(("\uFEFF" + pretty + "\r\n").getBytes(Charset.forName(charset))))
        .expectReceipt(1, 0, 0);
    assertThat(number.onlyEvent().at("/message/text")).isEqualTo("café");
  }

  @Test
  void aChangedSecretCountsFromTheNextRequest() {
    number.receive(text(ANN, "before"));
    WhatsAppNumber rotated = numberOfApp(number.name(), number.numberId(), "rotated").save();
    number.postValue(list("messages", text(ANN, "old secret"))).expect(401);
    rotated.receive(text(ANN, "new secret"));
    HTTP.delete("/profiles/whatsapp/" + number.name()).expect(204);
    rotated.postValue(list("messages", text(ANN, "deleted"))).expect(404);
  }

  @Test
  void eachChangeGoesToTheOldestProfileOfTheSameAppWithItsNumberId() {
    String otherId = Shared.uniqueName("number");
    WhatsAppNumber ofAnotherApp =
        numberOfApp(Shared.uniqueName("wa"), otherId, "another app").save();
    WhatsAppNumber oldest = numberOfApp(Shared.uniqueName("wa"), otherId, number.secret()).save();
    WhatsAppNumber younger = numberOfApp(Shared.uniqueName("wa"), otherId, number.secret()).save();
    number.stubSession(ANN, "MINE");

    // Both changes show the same display number, which therefore cannot be what decides.
    number
        .post(
            Meta.envelope(
                Meta.entry(
                    Meta.change(otherId, list("messages", text(ANN, "theirs"))),
                    Meta.change(number.numberId(), list("messages", text(ANN, "mine"))))))
        .expectReceipt(2, 0, 0);

    assertThat(number.routes()).containsExactly("evt P.stubsession.MINE");
    assertThat(oldest.routes()).containsExactly("cbh P.from." + ANN);
    assertThat(ofAnotherApp.events()).isEmpty();
    assertThat(younger.events()).isEmpty();
  }

  @Test
  void aMessageForAnUnknownNumberIsParkedUntilItsProfileExists() {
    WhatsAppNumber later =
        numberOfApp(Shared.uniqueName("wa"), Shared.uniqueName("number"), number.secret());
    String body =
        Meta.envelope(
            Meta.entry(
                Meta.change(
                    later.numberId(),
                    "'contacts':[{'wa_id':'"
                        + ANN
                        + "','profile':{'name':'Ann'}}],"
                        + list("messages", text(ANN, "early")))));
    number.post(body).expectReceipt(0, 0, 1);
    JsonNode parked = number.log("&parked=true").get(0);
    String retry = "/messages/" + parked.path("id").asText() + "/retry";
    assertThat(parked.path("parked_reason").asText()).contains(later.numberId());
    assertThat(HTTP.post(retry, "").expect(422).text()).contains(later.numberId());

    later.save().receive(text(ANN, "overtakes"));
    number.post(body).expectReceipt(0, 1, 0);
    later.nextReply(ANN, "NEXT");
    List<CompletableFuture<Http.Answer>> retries =
        Stream.generate(
                () -> Http.sendAsync(HTTP.api(retry).POST(HttpRequest.BodyPublishers.noBody())))
            .limit(4)
            .toList();

    assertThat(retries)
        .extracting(answer -> answer.join().status())
        .containsExactlyInAnyOrder(200, 409, 409, 409);
    assertThat(later.routes()).containsExactly("cbh P.from." + ANN, "evt P.nextreply.NEXT");
    Published retried = later.events().get(1);
    assertThat(
            List.of(
                retried.at("/message/id"),
                retried.at("/message/from_name"),
                retried.at("/message/sequence")))
        .containsExactly(parked.path("id").asText(), "Ann", "2");
    assertThat(number.log("")).isEmpty();
    later.post(body).expectReceipt(0, 1, 0);
  }

  private static WhatsAppNumber numberOfApp(String name, String numberId, String secret) {
    return new WhatsAppNumber(HTTP, Shared.KAFKA, name, numberId, secret);
  }
}
