package dev.switchboard.platform.api;

import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.harness.description.LenientRequests;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for the whole API. */
class ApiIT {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "/api/v1/profiles",
        "/api/v1/messages",
        "/q/metrics",
        "//api/v1/profiles",
        "/webhooks/../api/v1/profiles",
        "/%61pi/v1/profiles",
        "/api;x/v1/profiles",
        "/q/health/../metrics"
      })
  void nothingOpensWithoutTheKey(String path) {
    assertThat(Http.send(HTTP.anonymous(path)).expect(401).header("Content-Type"))
        .isEqualTo("application/problem+json");
    Http.send(HTTP.anonymous(path).header("Authorization", "Bearer " + "0".repeat(64))).expect(401);
  }

  @Test
  void healthAndTheDescriptionAreOpenAndMetricsTakeTheKey() {
    Http.send(HTTP.anonymous("/q/health/live")).expect(200);
    Http.send(HTTP.anonymous("/q/health/ready")).expect(200);
    JsonNode description = Http.send(HTTP.anonymous("/q/openapi?format=json")).expect(200).json();
    assertThat(description.path("paths").propertyStream().map(Map.Entry::getKey))
        .contains(
            "/webhooks/whatsapp/{profile}",
            "/api/v1/messages/{id}/retry",
            "/api/v1/conversations/{channel}/{profile}/{peer}/nextreply");
    assertThat(description.at("/components/schemas/SetStubSession/properties").has("timeout_hours"))
        .isTrue();
    assertThat(
            Http.send(
                    HTTP.anonymous("/q/metrics")
                        .header("Authorization", "bearer " + Shared.NODE.apiKey()))
                .expect(200)
                .text())
        .contains("jvm_memory");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'stubref':'A','timeout_hour':1}        | timeout_hour  | timeout_hours
          {'timeout_hours':1}                     | stubref       | required
          {'stubref':'a.b'}                       | stubref       | A-Z a-z 0-9
          {'stubref':'A','timeout_hours':'soon'}  | timeout_hours | a number
          {'stubref':'A','timeout_hours':0}       | timeout_hours | above 0
          {'stubref':'A','timeout_hours':1e99}    | timeout_hours | 100 years
          {'stubref':'A','feedback_action':''}    | feedback_action | 1 to 128
          {'stubref':'A'                          | ``            | not valid JSON
          []                                      | ``            | JSON object
          """)
  void aBadBodyGetsAProblemThatNamesTheFieldAndTheFix(String body, String field, String fix) {
    WhatsAppNumber number = WhatsAppNumber.create();
    Http.Answer answer =
        HTTP.put(number.conversation("27820000001") + "/stubsession", body).expect(400);

    assertThat(answer.header("Content-Type")).startsWith("application/problem+json");
    assertThat(answer.at("/field")).isEqualTo(field);
    assertThat(answer.at("/detail")).contains(fix);
    HTTP.get(number.conversation("27820000001")).expect(404);
  }

  @Test
  @LenientRequests
  void bodiesAreLimitedAndNeedNoLabel() {
    String path = WhatsAppNumber.create().conversation("27820000001") + "/stubsession";
    byte[] large = Http.json("{'stubref':'A'" + " ".repeat(1 << 20) + "}").getBytes(UTF_8);
    assertThat(
            Http.send(
                    HTTP.api(path)
                        .PUT(
                            HttpRequest.BodyPublishers.ofInputStream(
                                () -> new ByteArrayInputStream(large))))
                .expect(413)
                .text())
        .contains("1048576");
    for (HttpRequest.BodyPublisher missing :
        List.of(HttpRequest.BodyPublishers.noBody(), HttpRequest.BodyPublishers.ofString("null"))) {
      assertThat(Http.send(HTTP.api(path).PUT(missing)).expect(400).at("/detail"))
          .isEqualTo("The body must be a JSON object.");
    }
    HTTP.put(path, "").expect(400);
    Http.send(
            HTTP.api(path)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .PUT(HttpRequest.BodyPublishers.ofString("\uFEFF{\"stubref\":\"A\"}")))
        .expect(200);
  }

  @Test
  void unknownRoutesAndMethodsGetProblemsToo() {
    assertThat(HTTP.get("/nothing").expect(404).at("/status")).isEqualTo("404");
    assertThat(HTTP.post("/profiles", "{}").expect(405).at("/status")).isEqualTo("405");
  }

  @Test
  void everyRouteRefusesAParameterThatItDoesNotDeclare() {
    JsonNode paths = Http.send(HTTP.anonymous("/q/openapi?format=json")).json().path("paths");
    List<String> tried = new ArrayList<>();
    for (Map.Entry<String, JsonNode> route : paths.properties()) {
      String path = route.getKey().replaceAll("\\{\\w+}", "x");
      for (String method : List.of("GET", "PUT", "POST", "DELETE")) {
        if (path.startsWith("/api/v1/") && route.getValue().has(method.toLowerCase(Locale.ROOT))) {
          for (String query : List.of("?typo=1", "?typo")) {
            Http.Answer answer =
                Http.send(
                    HTTP.api(path.substring("/api/v1".length()) + query)
                        .method(method, HttpRequest.BodyPublishers.noBody()));
            assertThat(answer.status() + " " + answer.at("/field"))
                .as(method + " " + route.getKey() + query)
                .isEqualTo("400 typo");
          }
          tried.add(method + " " + path);
        }
      }
    }
    assertThat(tried)
        .contains("PUT /api/v1/conversations/x/x/x/stubsession", "GET /api/v1/files/x");
  }
}
