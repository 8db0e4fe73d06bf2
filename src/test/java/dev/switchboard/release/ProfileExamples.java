package dev.switchboard.release;

import static dev.switchboard.harness.Shared.HTTP;

import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.provider.email.smtp.SmtpStandIn;
import java.io.IOException;
import java.util.List;

/** Saves each channel's profile with every field, and makes the calls that belong to a profile. */
record ProfileExamples(ExampleCalls calls) {
  private static final String COMMON =
      "'default_stubref':'DESK','default_language':'de','messages_per_second':5";

  void run() throws IOException {
    String name = Shared.uniqueName("interface");
    try (MetaMessages meta = new MetaMessages();
        TelegramMessages telegram = new TelegramMessages();
        SmtpStandIn mailServer = new SmtpStandIn()) {
      try {
        whatsApp(name, meta);
        telegram(name, telegram);
        email(name, mailServer.port(), meta.url());
        calls
            .api("GET", "/profiles")
            .query("limit=500")
            .expectItems(item -> item.path("name").asText().equals(name));
      } finally {
        for (String channel : List.of("whatsapp", "telegram", "email")) {
          calls.api("DELETE", "/profiles/" + channel + "/{name}", name).expect(204);
        }
      }
    }
    calls.api("GET", "/profiles/whatsapp/{name}", name).expect(404);
  }

  private void save(String channel, String name, String fields) {
    String route = "/profiles/" + channel + "/{name}";
    String body = "{" + COMMON + "," + fields + "}";
    calls.api("PUT", route, name).body(body).expect(201);
    calls.api("PUT", route, name).body(body).expect(200);
    calls.api("PUT", route, name).body("{'messages_per_second':-1," + fields + "}").expect(400);
    calls.api("GET", route, name).expect(200);
  }

  private void whatsApp(String name, MetaMessages meta) {
    save(
        "whatsapp",
        name,
        """
        'phone_number_id':'%s','app_secret':'a','next_app_secret':'b','verify_token':'token',%s,
        'business_account_id':'900','api_version':'v23.0','commands':true,'chat_routing':true,
        'interaction_request_template':'may_we','messaging_account_id':'901','sandbox':false\
        """
            .formatted(name, meta.fields()));
    String handshake = "hub.mode=subscribe&hub.challenge=1&hub.verify_token=token";
    calls.open("GET", "/webhooks/whatsapp/{profile}", name).query(handshake).expect(200);
    meta.once("message_templates", StandIn.Reply.json(200, "{'data':[{'mine':1}]}"));
    calls
        .api("GET", "/profiles/whatsapp/{name}/templates", name)
        .query("status=APPROVED&limit=1&cursor=a")
        .expect(200);
  }

  private void telegram(String name, TelegramMessages telegram) {
    String fields =
        """
        'webhook_secret':'a','next_webhook_secret':'b',%s,'bot_username':'acme_bot',
        'commands':true,'chat_routing':true,'sandbox':false,'polling':\
        """
            .formatted(TelegramBot.at(telegram));
    save("telegram", name, fields + false);
    telegram.allowHttpWebhooks();
    String webhook = "/profiles/telegram/{name}/webhook";
    calls.api("POST", webhook, name).expect(200);
    calls.api("GET", webhook, name).expect(200);
    calls.api("DELETE", webhook, name).expect(204);

    // Telegram refuses to be polled while it has a webhook, so the reader shows all its fields.
    telegram.setWebhook(telegram.url());
    HTTP.put("/profiles/telegram/" + name, "{" + COMMON + "," + fields + "true}").expect(200);
    calls
        .api("GET", "/profiles/telegram/{name}", name)
        .once(profile -> profile.at("/reader/state").asText().equals("failing"))
        .expect(200);
    calls.api("POST", webhook, name).expect(409);
  }

  private void email(String name, int port, String tokenUrl) {
    String server =
        """
        'host':'127.0.0.1','port':%d,'security':'none','username':'help','password':'a',
        'oauth2':{'token_url':'%s','client_id':'a','client_secret':'b','refresh_token':'c','scope':'d'}\
        """
            .formatted(port, tokenUrl);
    save(
        "email",
        name,
        """
        'address':'help@shop.example','webhook_secret':'a','next_webhook_secret':'b',
        'mailgun_signing_key':'c','next_mailgun_signing_key':'d','stub_addresses':true,
        'group_addresses':['all@shop.example'],'sandbox':true,'smtp':{%s},
        'imap':{%s,'folder':'INBOX','existing':'all','idle':true,'poll_seconds':30}\
        """
            .formatted(server, server));
  }
}
