package dev.switchboard.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.UUID;

/** Plays a reply to the order's mail, and an out-of-office answer that must run no action. */
final class EmailScenes {
  private final DemoClient client;
  private final String orderMailId = "<" + UUID.randomUUID() + "@shop.example>";

  EmailScenes(DemoClient client) {
    this.client = client;
  }

  void play() {
    String profile =
        """
        {"address": "help@shop.example", "webhook_secret": "%s", "sandbox": true}
        """
            .formatted(client.secret());
    if (!client.saveProfile("email", profile)) {
      return;
    }
    String thread = "/conversations/email/" + DemoClient.PROFILE + "/" + UUID.randomUUID();
    client.api("PUT", thread + "/stubsession", "{\"stubref\": \"" + DemoClient.ORDER + "\"}");
    client.api("POST", thread + "/message-ids", "{\"message_id\": \"" + orderMailId + "\"}");
    client.heading("email", "Email");

    client.scene("The customer replies to the order's mail, above its quoted text");
    reply(
        "no",
        "Friday suits me.\n\nOn Mon, 21 Dec 2026 at 09:00, Shop wrote:\n> Which day suits you?");
    client.show(2);

    client.scene("An out-of-office answer runs no action");
    reply("auto-replied", "I am away until Friday.");
    client.show(1);
  }

  private void reply(String autoSubmitted, String text) {
    client.webhook(
        "/email/" + DemoClient.PROFILE + "/raw",
        "Authorization",
        "Basic " + Base64.getEncoder().encodeToString(("demo:" + client.secret()).getBytes(UTF_8)),
        """
        From: Ann <ann@example.com>
        To: help@shop.example
        Subject: Re: Your order
        Message-ID: <%s@example.com>
        In-Reply-To: %s
        Auto-Submitted: %s

        %s
        """
            .formatted(UUID.randomUUID(), orderMailId, autoSubmitted, text));
  }
}
