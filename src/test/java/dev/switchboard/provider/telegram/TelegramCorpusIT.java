package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Updates.message;
import static dev.switchboard.harness.Updates.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Corpus;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Other projects' updates, against a second and plainer reading of them. */
class TelegramCorpusIT {
  private static final Map<String, String> TYPE_OF_KIND =
      Map.of(
          "edited_message", "edit",
          "edited_channel_post", "edit",
          "edited_business_message", "edit",
          "deleted_business_messages", "revoke",
          "message_reaction", "reaction",
          "callback_query", "choice");
  private static final Set<String> NEW_MESSAGES =
      Set.of("message", "channel_post", "business_message", "guest_message");

  /** Each type, with the members that make it. What has none of them is a service message. */
  private static final List<String> TYPES =
      List.of(
          "text text rich_message",
          "image photo",
          "audio audio voice",
          "video video video_note",
          "document document",
          "sticker sticker",
          "location location",
          "contact contact",
          "form web_app_data passport_data",
          "unsupported checklist dice invoice poll");

  private static final Set<String> WITH_A_FILE =
      Set.of("image", "audio", "video", "document", "sticker");

  @Test
  void everyUpdateIsAcceptedAndPublishedAsWhatItIs() throws IOException {
    Map<Path, TelegramBot> bots = new LinkedHashMap<>();
    for (Path file : Corpus.files("telegram", ".json")) {
      TelegramBot bot = TelegramBot.create();
      Http.send(bot.request(Files.readAllBytes(file))).expectReceipt(1, 0, 0);
      bots.put(file, bot);
    }

    assertThat(bots).isNotEmpty();
    List<Published> events = Shared.KAFKA.settled(record -> record.key().startsWith("telegram:"));
    for (Map.Entry<Path, TelegramBot> file : bots.entrySet()) {
      JsonNode update = Json.read(Files.readString(file.getKey()));
      assertThat(events.stream().filter(file.getValue()::owns))
          .as(file.getKey().toString())
          .singleElement()
          .satisfies(event -> check(event, update));
    }
    System.out.println("Telegram corpus: " + bots.size() + " updates accepted, none parked");
  }

  private static void check(Published event, JsonNode update) {
    String kind =
        update
            .propertyStream()
            .filter(member -> member.getValue().isObject())
            .findFirst()
            .orElseThrow()
            .getKey();
    JsonNode body = update.path(kind);
    String type = NEW_MESSAGES.contains(kind) ? typeOf(body) : TYPE_OF_KIND.get(kind);
    String chat = body.at(kind.equals("callback_query") ? "/message/chat/id" : "/chat/id").asText();
    assertThat(event.value().at("/data/_incoming_telegram_data/telegram_body")).isEqualTo(body);
    if (type == null || chat.isEmpty()) {
      assertThat(event.kind()).isEqualTo("notice");
      assertThat(event.path()).endsWith("." + kind);
      return;
    }
    assertThat(event.kind()).isEqualTo("unsolicited");
    assertThat(event.path()).endsWith(".from." + chat);
    assertThat(event.at("/message/type")).isEqualTo(type);
    assertThat(event.message().path("attachments")).hasSize(WITH_A_FILE.contains(type) ? 1 : 0);
    String text = event.message().path("text").asText("");
    if (body.has("rich_message")) {
      assertThat(text)
          .containsSubsequence(
              body.findValues("text").stream()
                  .filter(JsonNode::isTextual)
                  .map(JsonNode::asText)
                  .toList());
    } else {
      assertThat(text).isEqualTo(textOf(body));
    }
  }

  private static String typeOf(JsonNode message) {
    return TYPES.stream()
        .map(row -> List.of(row.split(" ", -1)))
        .filter(row -> row.stream().skip(1).anyMatch(message::has))
        .map(row -> row.get(0))
        .findFirst()
        .orElse("system");
  }

  private static String textOf(JsonNode body) {
    for (JsonNode button : body.path("message").findParents("callback_data")) {
      if (button.path("callback_data").equals(body.path("data"))) {
        return button.path("text").asText();
      }
    }
    return body.path("text").asText("")
        + body.path("caption").asText("")
        + body.at("/web_app_data/button_text").asText("");
  }
}
