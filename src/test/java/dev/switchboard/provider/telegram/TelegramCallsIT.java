package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Updates.ANN;
import static dev.switchboard.harness.Updates.numbered;
import static dev.switchboard.harness.Updates.tap;
import static dev.switchboard.harness.Updates.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What Switchboard asks of Telegram beside updates: the webhook, and answers to taps. */
class TelegramCallsIT {
  private final TelegramStandIn telegram = new TelegramStandIn();
  private final TelegramBot bot = TelegramBot.create(TelegramBot.at(telegram));
  private final String webhook = bot.profile() + "/webhook";

  @AfterEach
  void close() {
    bot.delete();
    telegram.close();
    assertThat(Shared.NODE.output()).doesNotContain(telegram.token);
  }

  @Test
  void theWebhookIsRegisteredOnRequestWithItsSecretAndEveryKind() {
    telegram.allowHttpWebhooks();
    assertThat(telegram.calls("")).isEmpty();

    String url = HTTP.post(webhook, "").expect(200).at("/url");

    JsonNode asked = telegram.calls("setWebhook").get(0).json();
    assertThat(asked.path("url").asText())
        .isEqualTo(url)
        .isEqualTo(HTTP.get(bot.profile()).at("/webhook_url"));
    assertThat(asked.path("secret_token").asText()).isEqualTo(bot.secret());
    assertThat(asked.path("allowed_updates").valueStream().map(JsonNode::asText))
        .contains("message", "callback_query", "message_reaction", "chat_member");
    assertThat(HTTP.get(webhook).at("/url")).isEqualTo(url);

    telegram.queue(text(ANN, "Waiting"));
    HTTP.delete(webhook).expect(204);
    assertThat(HTTP.get(webhook).json().path("url").isNull()).isTrue();
    assertThat(HTTP.get(webhook).at("/pending_update_count")).isEqualTo("1");
  }

  @Test
  void aRefusalIsPassedOnWithTheFixAndWithoutTheToken() {
    assertThat(HTTP.post(webhook, "").expect(502).text())
        .contains("An HTTPS URL must be provided", "SWITCHBOARD_PUBLIC_URL");

    telegram.once(
        "setWebhook",
        TelegramStandIn.error(404, "No route /bot" + telegram.token.replace(":", "%3A")));
    assertThat(HTTP.post(webhook, "").expect(502).text())
        .contains("404")
        .doesNotContain(telegram.token.substring(11));
  }

  @Test
  void aProfileThatMayNotCallSaysWhyAndCallsNobody() {
    bot.save(TelegramBot.at(telegram), "'sandbox':true,'polling':true");
    assertThat(HTTP.post(webhook, "").expect(409).text()).contains("sandbox");
    bot.receive(tap("in-sandbox", "x", "'message':" + Updates.stub(ANN, 1)));

    bot.save("'bot_token':null,'api_base_url':'" + telegram.url() + "'");
    assertThat(HTTP.post(webhook, "").expect(409).text()).contains("bot_token");
    HTTP.post("/profiles/telegram/nobody/webhook", "").expect(404);

    bot.save(TelegramBot.at(telegram));
    bot.receive(tap("live", "x", "'message':" + Updates.stub(ANN, 1)));
    telegram.awaitCalls("answerCallbackQuery", 1);
    assertThat(telegram.calls(""))
        .extracting(call -> call.json().path("callback_query_id").asText())
        .containsExactly("live");
  }

  @Test
  void everyTapIsAnsweredOnceAndNoUpdateWaitsOrFailsForIt() {
    StandIn.Hold silence = telegram.hold("answerCallbackQuery");
    telegram.once(
        "answerCallbackQuery", TelegramStandIn.error(400, "Bad Request: query is too old"));
    String first = numbered(tap("old-message", "x", "'message':" + Updates.stub(ANN, 1)));

    bot.post(first).expectReceipt(1, 0, 0);
    bot.post(first).expectReceipt(0, 1, 0);
    bot.receive(tap("inline", "x", "'inline_message_id':'i'"));
    assertThat(bot.events()).hasSize(2);

    silence.release();
    assertThat(telegram.awaitCalls("answerCallbackQuery", 2))
        .extracting(call -> call.json().path("callback_query_id").asText())
        .containsExactlyInAnyOrder("old-message", "inline");
  }
}
