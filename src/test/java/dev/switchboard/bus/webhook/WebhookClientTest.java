package dev.switchboard.bus.webhook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.bus.webhook.Receiver.Answer;
import dev.switchboard.bus.webhook.Receiver.Call;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookClientTest {
  private static final Receiver RECEIVER = new Receiver();
  private static final Duration LONG_TIMEOUT = Duration.ofSeconds(20);

  @AfterAll
  static void stop() {
    RECEIVER.close();
  }

  private static AttemptResult post(String url, boolean allowPrivate, Duration timeout) {
    try (WebhookClient client = new WebhookClient(timeout, allowPrivate, 4)) {
      return client
          .post(
              Endpoint.parse(url),
              new SigningSecret(Receiver.SECRET),
              new WebhookClient.Payload("id-1", "{\"a\":\"é😀\"}", null))
          .join();
    }
  }

  @Test
  void signsTheBodyAndCallsTheHostByItsName() throws Exception {
    String host = "localhost:" + RECEIVER.port();
    assertThat(post("http://" + host + "/ok?a=%20", true, LONG_TIMEOUT).error()).isNull();

    Call call = RECEIVER.calls("/ok?a=%20").get(0);
    call.verify(Receiver.SECRET);
    assertThat(call.body()).isEqualTo("{\"a\":\"é😀\"}");
    assertThat(call.header("host")).isEqualTo(host);
    assertThatThrownBy(() -> call.verify("whsec_" + "A".repeat(32)))
        .hasMessageContaining("signature");
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "localhost", "LOCALHOST", "2130706433", "[::ffff:7f00:1]"})
  void doesNotCallLoopbackUnderAnyName(String host) {
    AttemptResult outcome =
        post("http://" + host + ":" + RECEIVER.port() + "/inside", false, LONG_TIMEOUT);

    assertThat(outcome.permanent()).isTrue();
    assertThat(outcome.error()).contains("SWITCHBOARD_DELIVERY_ALLOW_PRIVATE");
    assertThat(RECEIVER.calls("/inside")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 303, 307})
  void followsNoRedirect(int status) {
    RECEIVER.answer("/moved", call -> new Answer(status, Map.of("Location", RECEIVER.url("/new"))));

    assertThat(post(RECEIVER.url("/moved"), true, LONG_TIMEOUT).error()).contains("redirects");
    assertThat(RECEIVER.calls("/new")).isEmpty();
  }

  @Test
  void keepsAPathThatBeginsWithTwoSlashes() {
    assertThat(post(RECEIVER.url("//twice/hook"), true, LONG_TIMEOUT).error()).isNull();
    assertThat(RECEIVER.calls("//twice/hook")).hasSize(1);
  }

  @Test
  void givesUpOnASilentEndpoint() {
    RECEIVER.answer("/silent", call -> Answer.NEVER);

    assertThat(post(RECEIVER.url("/silent"), true, Duration.ofMillis(300)))
        .isEqualTo(AttemptResult.failed("no answer within 300 ms"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "a.test/x", "ftp://a.test", "http://", "http://u:p@a.test", "http://a b"})
  void aBadUrlIsShownAGoodOne(String url) {
    assertThatThrownBy(() -> Endpoint.parse(url)).hasMessageContaining("https://example.com");
  }

  @ParameterizedTest
  @ValueSource(strings = {"hunter2", "whsec_c2hvcnQ=", "whsec_not base64, though long enough"})
  void aBadSecretIsRefusedWithoutBeingQuoted(String secret) {
    assertThatThrownBy(() -> new SigningSecret(secret))
        .hasMessageContaining("openssl rand")
        .hasMessageNotContaining(secret);
  }

  @Test
  void aHostMayHaveAnUnderscore() {
    assertThat(Endpoint.parse("http://Order_Service:8080/hook?a=1"))
        .isEqualTo(new Endpoint(false, "order_service", 8080, "/hook?a=1"));
  }
}
