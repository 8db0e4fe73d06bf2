package dev.switchboard.app.demo;

import dev.switchboard.platform.json.Json;
import java.time.Instant;

/** Plays a Telegram chat that is routed to the same order as the WhatsApp conversation. */
final class TelegramScenes {
  private static final String CHAT = "5550001";
  private static final String CONVERSATION =
      "/conversations/telegram/" + DemoClient.PROFILE + "/" + CHAT;

  private final DemoClient client;

  /** Ids start above those of an earlier run, which would be dropped as duplicates. */
  private long updateId = System.currentTimeMillis();

  TelegramScenes(DemoClient client) {
    this.client = client;
  }

  void play() {
    String profile =
        """
        {"webhook_secret": "%s", "bot_username": "demo_bot", "commands": true, "sandbox": true}
        """
            .formatted(client.secret());
    if (!client.saveProfile("telegram", profile)) {
      return;
    }
    client.api("DELETE", CONVERSATION, "");
    client.heading("telegram", "Telegram");

    client.scene("The order holds a Telegram chat too, and gets the same event");
    client.api("PUT", CONVERSATION + "/stubsession", "{\"stubref\": \"" + DemoClient.ORDER + "\"}");
    post("Has it shipped?");
    client.show(2);
  }

  private void post(String words) {
    client.webhook(
        "/telegram/" + DemoClient.PROFILE,
        "X-Telegram-Bot-Api-Secret-Token",
        client.secret(),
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
