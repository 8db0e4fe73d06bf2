package dev.switchboard.inbound.webhook;

import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Updates;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.List;
import org.junit.jupiter.api.Test;

/** JAX-RS would by default refuse or misread some requests that a webhook must take. */
class WebhookHttpIT {
  private final TelegramBot bot = TelegramBot.create();

  @Test
  void anyContentTypeAndAcceptHeaderIsTaken() {
    for (String type :
        List.of(
            "text/xml",
            "application/x-www-form-urlencoded",
            "multipart/form-data",
            "nonsense",
            "a/b;;q=x",
            "")) {
      Http.Answer answer =
          Http.send(update().setHeader("Content-Type", type).setHeader("Accept", type));
      answer.expectReceipt(1, 0, 0);
      assertThat(answer.header("Content-Type")).as(type).isEqualTo("application/json");
    }
  }

  @Test
  void unknownQueryParametersAreIgnored() {
    Http.send(update().uri(URI.create(update().build().uri() + "?tenant=7&x")))
        .expectReceipt(1, 0, 0);
  }

  @Test
  void aRefusalIsAProblemDocumentWhateverTheCallerAccepts() {
    Http.Answer answer =
        Http.send(
            HTTP.anonymous("/webhooks/telegram/" + bot.name())
                .header("Accept", "text/html")
                .POST(HttpRequest.BodyPublishers.noBody()));
    assertThat(answer.expect(401).header("Content-Type")).isEqualTo("application/problem+json");
  }

  private HttpRequest.Builder update() {
    return bot.request(
        Http.json(Updates.numbered(Updates.text(Updates.ANN, "hi"))).getBytes(UTF_8));
  }
}
