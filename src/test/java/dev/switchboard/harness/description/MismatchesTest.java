package dev.switchboard.harness.description;

import static dev.switchboard.harness.Http.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.description.Descriptions.Operation;
import dev.switchboard.platform.json.Json;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Shows that each kind of check can fail. */
class MismatchesTest {
  private static final String JSON = "application/json";
  private static final Operation EMIT =
      Descriptions.operation("POST", "/api/v1/emit").orElseThrow();
  private static final String EVENT =
      json(
          "{'id':'01a298b1-5cd8-7000-91a7-fd60d0c46c04','mechanism':'evt',"
              + "'time':'2026-12-21T10:00:00.120Z','path':'a','data':{'any':1},'extra':1}");

  private static void assertMentions(List<String> mismatches, String... words) {
    assertThat(mismatches).singleElement().asString().contains(words);
  }

  @Test
  void anAnswerNeedsADescribedStatusMediaTypeAndBody() {
    byte[] body = json("{'events':[]}").getBytes(UTF_8);

    assertThat(Mismatches.ofAnswer(EMIT, 202, JSON, body)).isEmpty();
    assertMentions(Mismatches.ofAnswer(EMIT, 200, JSON, body), "200", "not described");
    assertMentions(Mismatches.ofAnswer(EMIT, 202, "text/plain", body), "text/plain");
    assertMentions(
        Mismatches.ofAnswer(
            EMIT, 202, JSON, json("{'events':[{'id':'x','extra':1}]}").getBytes(UTF_8)),
        "extra",
        "uuid",
        "mechanism");
  }

  @Test
  void aSecretFitsARequestButNotAnAnswer() {
    URI uri = URI.create("/api/v1/registrations/1");
    Operation save = Descriptions.operation("PUT", uri.getPath()).orElseThrow();
    String body =
        json(
            "{'events':{'e':{'mechanism':'evt','path':'a'}},"
                + "'trigger_webhook':{'url':'u','secret':'s'}}");

    assertThat(Mismatches.ofRequest(save, uri, body)).isEmpty();
    assertMentions(Mismatches.ofAnswer(save, 200, JSON, body.getBytes(UTF_8)), "secret");
  }

  @Test
  void aRequestNeedsDescribedParametersAndFields() {
    assertMentions(
        Mismatches.ofRequest(EMIT, URI.create("/api/v1/emit?dry=1"), json("{'extra':1}")),
        "dry",
        "extra");
  }

  @Test
  void aRecordNeedsADescribedTopicHeadersAndValue() {
    assertMentions(Mismatches.ofRecord("acme.other", "k", Map.of(), Json.read(EVENT)), "topic");
    assertMentions(
        Mismatches.ofRecord("acme.evt", "k", Map.of("ce_new", "1"), Json.read(EVENT)),
        "ce_new",
        "ce_id",
        "extra");
  }

  @Test
  void aWebhookNeedsItsSignatureAndADescribedBody() {
    assertMentions(Mismatches.ofWebhook(Map.of(), EVENT), "webhook-signature", "extra");
  }
}
