package dev.switchboard.app.demo;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.json.Json;
import java.time.Instant;
import java.util.UUID;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;

/** Plays a customer's WhatsApp conversation, and then a button tap that fires a registration. */
final class WhatsAppScenes {
  private static final String CUSTOMER = "27820000001";
  private static final String REGISTRATION = "de300000-0000-4000-8000-000000000017";
  private static final String SURVEY = "2026-12-21-SRVY-CD34";
  private static final String NUMBER_ID = "100000000000001";

  private final DemoClient client;

  WhatsAppScenes(DemoClient client) {
    this.client = client;
  }

  /** Returns false if the node has no WhatsApp channel. */
  boolean play() {
    String profile =
        """
        {"phone_number_id": "%s", "app_secret": "%s", "verify_token": "%s", "commands": true, "sandbox": true}
        """
            .formatted(NUMBER_ID, client.secret(), client.secret());
    if (!client.saveProfile("whatsapp", profile)) {
      return false;
    }
    client.api("DELETE", "/conversations/whatsapp/" + DemoClient.PROFILE + "/" + CUSTOMER, "");
    playRouting();
    playRegistration();
    return true;
  }

  private void playRouting() {
    client.heading("whatsapp", "WhatsApp");

    client.scene("A customer writes, and no stub is waiting");
    post(text("Hi, is anyone there?"));
    client.show(1);

    client.scene("An order sends a notification, which sets the stubsession");
    ask(DemoClient.ORDER, "How can we help?", "", "\"set_new_with_timeout_hours\": 24");
    post(text("Where is my parcel?"));
    client.show(2);

    client.scene("A survey's nextreply steals one answer, and only one");
    ask(SURVEY, "How are we doing?", "", "\"set_nextreply_with_timeout_minutes\": 60");
    post(text("5 stars"));
    client.show(2);
    post(text("Leave it at the door"));
    client.show(2);

    client.scene("The customer taps a button of a message with a specific-reply uuid");
    tapYes(askWithButton("Deliver on Friday?", "delivery-ok"));
    client.show(2);

    client.scene("A command");
    String command = text("/track AB12");
    post(command);
    client.show(1);

    client.scene("Meta delivers the command again");
    client.showSilence(post(command));
  }

  private void playRegistration() {
    String uuid = "approval-17";
    client.heading("whatsapp", "The bus");
    client.scene("The order registers for one answer to its question, and the customer taps Yes");
    client.api(
        "PUT",
        "/registrations/" + REGISTRATION,
        """
        {"registration_name": "demo approval", "on_trigger_method": "remove",
         "events": {"tap": {"mechanism": "cbh", "timeout_seconds": 3600, "path": "%s.#.incoming.#.specificreplyuuid.%s"}},
         "trigger_stubaction": {"stubref": "%s", "action_name": "{{message.choice.id}}",
           "message": "{{message.from_name}} said {{message.text}}"}}
        """
            .formatted(client.pathRoot(), uuid, DemoClient.ORDER));
    String question = askWithButton("Approve the quote?", uuid);
    tapYes(question);
    client.show(3);

    client.scene("A second tap is published, but the registration is used up");
    tapYes(question);
    client.show(2);
  }

  /** Returns the provider's id of the question. */
  private String askWithButton(String question, String uuid) {
    return ask(
        DemoClient.ORDER,
        question,
        "{\"id\": \"approve\", \"title\": \"Yes\"}",
        "\"specificreply_uuid\": \"" + uuid + "\"");
  }

  private String ask(String stubref, String question, String options, String stubsession) {
    return client.notify(
        """
        {"stubref": "%s", "send_to": {"customer": {"type": "raw", "value": "+%s"}},
         "platforms": {"meta_whatsapp": {"whatsapp_profile_name": "%s", "message_type": "menu",
           "params": {"menu": {"body": "%s", "options": [%s]}}, "stubsession": {%s}}}}
        """
            .formatted(stubref, CUSTOMER, DemoClient.PROFILE, question, options, stubsession));
  }

  private void tapYes(String question) {
    post(
        envelope(
            """
            "context": {"id": "%s"}, "type": "interactive",
            "interactive": {"type": "button_reply", "button_reply": {"id": "approve", "title": "Yes"}}
            """
                .formatted(question)));
  }

  private JsonNode post(String body) {
    return client.webhook(
        "/whatsapp/" + DemoClient.PROFILE,
        "X-Hub-Signature-256",
        "sha256=" + new HmacUtils(HmacAlgorithms.HMAC_SHA_256, client.secret()).hmacHex(body),
        body);
  }

  private static String text(String words) {
    return envelope("\"type\": \"text\", \"text\": {\"body\": " + Json.write(words) + "}");
  }

  private static String envelope(String content) {
    String id = "wamid.demo-" + UUID.randomUUID();
    return """
    {"object": "whatsapp_business_account", "entry": [{"id": "1", "changes": [{"field": "messages", "value": {
      "messaging_product": "whatsapp",
      "metadata": {"display_phone_number": "15550000001", "phone_number_id": "%s"},
      "contacts": [{"profile": {"name": "Ann"}, "wa_id": "%s"}],
      "messages": [{"from": "%s", "id": "%s", "timestamp": "%d", %s}]}}]}]}
    """
        .formatted(NUMBER_ID, CUSTOMER, CUSTOMER, id, Instant.now().getEpochSecond(), content);
  }
}
