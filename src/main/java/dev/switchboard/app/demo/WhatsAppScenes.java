package dev.switchboard.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.whatsapp.MetaSignature;
import java.time.Instant;
import java.util.UUID;

/** A customer's short conversation, posted as Meta posts it. */
final class WhatsAppScenes {
  static final String CUSTOMER = "27820000001";
  static final String CONVERSATION =
      "/conversations/whatsapp/" + DemoClient.PROFILE + "/" + CUSTOMER;
  static final String ORDER = "2026-12-21-ORDR-AB12";

  private static final String SURVEY = "2026-12-21-SRVY-CD34";
  private static final String NUMBER_ID = "100000000000001";

  private final DemoClient stage;

  WhatsAppScenes(DemoClient stage) {
    this.stage = stage;
  }

  void play() {
    stage.api(
        "PUT",
        "/profiles/whatsapp/" + DemoClient.PROFILE,
        """
        {"phone_number_id": "%s", "app_secret": "%s", "verify_token": "%s", "commands": true, "sandbox": true}
        """
            .formatted(NUMBER_ID, stage.secret(), stage.secret()));
    stage.api("DELETE", CONVERSATION, "");
    stage.heading("whatsapp", "WhatsApp");

    stage.scene("A customer writes, and no stub is waiting");
    post(text("Hi, is anyone there?"));
    stage.show(1);

    stage.scene("An order sends a notification, which sets the stubsession");
    ask(ORDER, "How can we help?", "", "\"set_new_with_timeout_hours\": 24");
    post(text("Where is my parcel?"));
    stage.show(2);

    stage.scene("A survey's nextreply steals one answer, and only one");
    ask(SURVEY, "How are we doing?", "", "\"set_nextreply_with_timeout_minutes\": 60");
    post(text("5 stars"));
    stage.show(2);
    post(text("Leave it at the door"));
    stage.show(2);

    stage.scene("The customer taps a button of a message with a specific-reply uuid");
    tapYes(askWithButton("Deliver on Friday?", "delivery-ok"));
    stage.show(2);

    stage.scene("A command");
    String command = text("/track AB12");
    post(command);
    stage.show(1);

    stage.scene("Meta delivers the command again");
    stage.showSilence(post(command));
  }

  /** Gives the provider's id of the question. */
  String askWithButton(String question, String uuid) {
    return ask(
        ORDER,
        question,
        "{\"id\": \"approve\", \"title\": \"Yes\"}",
        "\"specificreply_uuid\": \"" + uuid + "\"");
  }

  private String ask(String stubref, String question, String options, String stubsession) {
    return stage.notify(
        """
        {"stubref": "%s", "send_to": {"customer": {"type": "raw", "value": "+%s"}},
         "platforms": {"meta_whatsapp": {"whatsapp_profile_name": "%s", "message_type": "menu",
           "params": {"menu": {"body": "%s", "options": [%s]}}, "stubsession": {%s}}}}
        """
            .formatted(stubref, CUSTOMER, DemoClient.PROFILE, question, options, stubsession));
  }

  void tapYes(String question) {
    post(
        envelope(
            """
            "context": {"id": "%s"}, "type": "interactive",
            "interactive": {"type": "button_reply", "button_reply": {"id": "approve", "title": "Yes"}}
            """
                .formatted(question)));
  }

  private JsonNode post(String body) {
    return stage.webhook(
        "/whatsapp/" + DemoClient.PROFILE,
        MetaSignature.HEADER,
        MetaSignature.of(stage.secret(), body.getBytes(UTF_8)),
        body);
  }

  private static String text(String words) {
    return envelope("\"type\": \"text\", \"text\": {\"body\": " + Json.write(words) + "}");
  }

  private static String envelope(String content) {
    return """
    {"object": "whatsapp_business_account", "entry": [{"id": "1", "changes": [{"field": "messages", "value": {
      "messaging_product": "whatsapp",
      "metadata": {"display_phone_number": "15550000001", "phone_number_id": "%s"},
      "contacts": [{"profile": {"name": "Ann"}, "wa_id": "%s"}],
      "messages": [{"from": "%s", "id": "%s", "timestamp": "%d", %s}]}}]}]}
    """
        .formatted(NUMBER_ID, CUSTOMER, CUSTOMER, newId(), Instant.now().getEpochSecond(), content);
  }

  private static String newId() {
    return "wamid.demo-" + UUID.randomUUID();
  }
}
