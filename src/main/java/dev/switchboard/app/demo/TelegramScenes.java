package dev.switchboard.app.demo;

import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.telegram.TelegramWebhook;
import java.time.Instant;

/** The same order, reached through a Telegram bot. */
final class TelegramScenes {
  private static final String CHAT = "5550001";
  private static final String CONVERSATION =
      "/conversations/telegram/" + DemoClient.PROFILE + "/" + CHAT;

  private final DemoClient stage;

  /** Above those of an earlier run, which are still known as duplicates. */
  private long updateId = System.currentTimeMillis();

  TelegramScenes(DemoClient stage) {
    this.stage = stage;
  }

  void play() {
    stage.api(
        "PUT",
        "/profiles/telegram/" + DemoClient.PROFILE,
        """
        {"webhook_secret": "%s", "bot_username": "demo_bot", "commands": true, "sandbox": true}
        """
            .formatted(stage.secret()));
    stage.api("DELETE", CONVERSATION, "");
    stage.heading("telegram", "Telegram");

    stage.scene("The order holds a Telegram chat too, and gets the same event");
    stage.api(
        "PUT", CONVERSATION + "/stubsession", "{\"stubref\": \"" + WhatsAppScenes.ORDER + "\"}");
    post("Has it shipped?");
    stage.show(2);
  }

  private void post(String words) {
    stage.webhook(
        "/telegram/" + DemoClient.PROFILE,
        TelegramWebhook.SECRET_HEADER,
        stage.secret(),
        """
        {"update_id": %d, "message": {"message_id": %d, "date": %d, "text": %s,
          "from": {"id": %s, "is_bot": false, "first_name": "Ann"}, "chat": {"id": %s, "type": "private"}}}
        """
            .formatted(
                ++updateId,
                updateId % 1_000 + 1,
                Instant.now().getEpochSecond(),
                Json.write(words),
                CHAT,
                CHAT));
  }
}
