package dev.switchboard.provider.telegram;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.conformance.ChannelConformance;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.UUID;

public class TelegramConformanceIT extends ChannelConformance {
  private final TelegramMessages telegram = new TelegramMessages();
  private final String webhookSecret = UUID.randomUUID().toString();

  @Override
  public String channel() {
    return "telegram";
  }

  @Override
  public String profile() {
    return "{'webhook_secret':'%s',%s}".formatted(webhookSecret, TelegramBot.at(telegram));
  }

  @Override
  public String webhookSecret() {
    return webhookSecret;
  }

  @Override
  public List<String> otherSecrets() {
    return List.of(telegram.token);
  }

  @Override
  public byte[] message(String text) {
    return Http.json(Updates.numbered(Updates.text(Updates.ANN, text))).getBytes(UTF_8);
  }

  @Override
  public byte[] unreadable() {
    return "{\"update_id\":".getBytes(UTF_8);
  }

  @Override
  public HttpRequest.Builder webhook(Http node, String profileName, byte[] body, String secret) {
    HttpRequest.Builder request =
        node.anonymous("/webhooks/telegram/" + profileName)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    return secret == null ? request : request.header("X-Telegram-Bot-Api-Secret-Token", secret);
  }

  @Override
  public String notification(String profileName, JsonNode message, String text) {
    return Notified.request(
        "telegram",
        message.path("peer").asText(),
        "'bot_name':'%s','message_type':'text','text':'%s'".formatted(profileName, text));
  }

  @Override
  public void failNextSend(SendFault fault) {
    telegram.once(
        "/send",
        switch (fault) {
          case TRANSIENT -> TelegramStandIn.error(429, "Too Many Requests", "'retry_after':1");
          case THROTTLED -> abort("No single answer of Telegram throttles a whole bot.");
          case WINDOW_CLOSED -> abort("Telegram has no reply window.");
          case PERMANENT -> TelegramStandIn.error(403, "Forbidden: bot was blocked by the user");
          case CREDENTIALS -> TelegramStandIn.error(401, "Unauthorized: " + telegram.token);
          case NO_ANSWER -> StandIn.Reply.hangUp();
        });
  }

  @Override
  public List<String> acceptedTexts() {
    return telegram.messages().stream().map(TelegramMessages.Message::shown).toList();
  }

  @Override
  public void close() {
    telegram.close();
  }
}
