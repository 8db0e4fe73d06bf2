package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Shared.NODE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import org.junit.jupiter.api.Test;

/** SendGrid retries only after a 5xx. */
class SendGridRefusalsIT {
  private static final String COUNT = "switchboard_answer_seconds_count{source=\"email\",status=\"";

  private final Inbox inbox = Inbox.create();

  @Test
  void aMailWithAnOutdatedPasswordIsRetriedUntilTheProfileTakesIt() throws IOException {
    double badProofs = HTTP.metric(COUNT + 401);
    double overloads = HTTP.metric(COUNT + 503);
    List<byte[]> bodies = List.of(form(10), form(1 << 20));
    for (byte[] body : bodies) {
      Http.Answer answer = post("sendgrid", body).expect(503);
      assertThat(answer.header("Retry-After")).containsOnlyDigits();
      assertThat(answer.at("/detail")).isEqualTo(post("raw", body).expect(401).at("/detail"));
    }
    assertThat(inbox.log("")).isEmpty();
    assertThat(HTTP.metric(COUNT + 401)).isEqualTo(badProofs + 4);
    assertThat(HTTP.metric(COUNT + 503)).isEqualTo(overloads);
    String warning = inbox.name() + "/sendgrid has a wrong password";
    NODE.awaitOutput(warning);
    assertThat(NODE.output()).containsOnlyOnce(warning).doesNotContain("outdated-password");

    inbox.save("'next_webhook_secret':'outdated-password'");
    bodies.forEach(body -> post("sendgrid", body).expectReceipt(1, 0, 0));
  }

  @Test
  void aRouteThatTakesNoMailOrARequestWithoutAPasswordGetsIts4xx() {
    byte[] body = "Hi".getBytes(UTF_8);
    Http.Answer challenge =
        Http.send(
            HTTP.anonymous("/webhooks/email/" + inbox.name() + "/sendgrid")
                .POST(BodyPublishers.ofByteArray(body)));
    assertThat(challenge.expect(401).header("WWW-Authenticate")).startsWith("Basic");
    new Inbox("no-such-inbox").post("sendgrid", body).expect(404);
    HTTP.put(inbox.profile(), "{'address':'a@b','webhook_secret':null}").expect(200);
    assertThat(inbox.post("sendgrid", body).expect(401).text()).contains("closed");
  }

  private static byte[] form(int fileSize) throws IOException {
    return new Letter("1@example.com", Inbox.ADDRESS, new byte[fileSize])
        .as(Letter.Mode.SENDGRID_RAW);
  }

  private Http.Answer post(String route, byte[] body) {
    return Http.send(inbox.request(route, "outdated-password", BodyPublishers.ofByteArray(body)));
  }
}
