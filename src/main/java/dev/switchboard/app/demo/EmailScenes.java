package dev.switchboard.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.UUID;

/** A reply to an order's mail, and the out-of-office answer that must start no loop. */
final class EmailScenes {
  private final DemoClient stage;
  private final String confirmation = "<" + UUID.randomUUID() + "@shop.example>";

  EmailScenes(DemoClient stage) {
    this.stage = stage;
  }

  void play() {
    stage.api(
        "PUT",
        "/profiles/email/" + DemoClient.PROFILE,
        """
        {"address": "help@shop.example", "webhook_secret": "%s", "sandbox": true}
        """
            .formatted(stage.secret()));
    String thread = "/conversations/email/" + DemoClient.PROFILE + "/" + UUID.randomUUID();
    stage.api("PUT", thread + "/stubsession", "{\"stubref\": \"" + WhatsAppScenes.ORDER + "\"}");
    stage.api("POST", thread + "/message-ids", "{\"message_id\": \"" + confirmation + "\"}");
    stage.heading("email", "Email");

    stage.scene("The customer replies to the order's mail, above its quoted text");
    reply(
        "no",
        "Friday suits me.\n\nOn Mon, 21 Dec 2026 at 09:00, Shop wrote:\n> Which day suits you?");
    stage.show(2);

    stage.scene("An out-of-office answer runs no action");
    reply("auto-replied", "I am away until Friday.");
    stage.show(1);
  }

  private void reply(String autoSubmitted, String text) {
    stage.webhook(
        "/email/" + DemoClient.PROFILE + "/raw",
        "Authorization",
        "Basic " + Base64.getEncoder().encodeToString(("demo:" + stage.secret()).getBytes(UTF_8)),
        """
        From: Ann <ann@example.com>
        To: help@shop.example
        Subject: Re: Your order
        Message-ID: <%s@example.com>
        In-Reply-To: %s
        Auto-Submitted: %s

        %s
        """
            .formatted(UUID.randomUUID(), confirmation, autoSubmitted, text));
  }
}
