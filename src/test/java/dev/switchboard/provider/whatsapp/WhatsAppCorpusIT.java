package dev.switchboard.provider.whatsapp;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Corpus;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Other projects' webhook bodies, against a second and plainer reading of them. */
class WhatsAppCorpusIT {
  private static final Map<String, String> TYPES =
      Map.of(
          "contacts",
          "contact",
          "button",
          "choice",
          "button_reply",
          "choice",
          "list_reply",
          "choice",
          "call_permission_reply",
          "choice",
          "nfm_reply",
          "form",
          "request_welcome",
          "system",
          "unknown",
          "unsupported",
          "interactive",
          "unsupported");
  private static final List<String> TEXTS =
      List.of(
          "/text/body",
          "/*/caption",
          "/button/text",
          "/interactive/*/title",
          "/interactive/*/body",
          "/order/text",
          "/system/body",
          "/edit/message/image/caption",
          "/edit/message/text/body");

  @Test
  void everyFileIsAcceptedAndEachItemIsPublishedAsWhatItIs() throws IOException {
    Map<Path, WhatsAppNumber> numbers = new LinkedHashMap<>();
    for (Path file : Corpus.files("whatsapp", ".json")) {
      JsonNode body = Json.read(Files.readString(file));
      String name = Shared.uniqueName("corpus");
      WhatsAppNumber number =
          new WhatsAppNumber(
                  Shared.HTTP,
                  Shared.KAFKA,
                  name,
                  body.at("/entry/0/changes/0/value/metadata/phone_number_id").asText("1"),
                  name)
              .save();
      Http.send(number.request(Files.readAllBytes(file)))
          .expectReceipt(expected(body).size(), 0, 0);
      numbers.put(file, number);
    }

    assertThat(numbers).isNotEmpty();
    List<Published> events =
        Shared.KAFKA.settled(record -> record.key().startsWith("whatsapp:corpus-"));
    for (Map.Entry<Path, WhatsAppNumber> file : numbers.entrySet()) {
      assertThat(
              events.stream()
                  .filter(file.getValue()::owns)
                  .map(
                      event ->
                          event.kind()
                              + "|"
                              + event.at("/message/type")
                              + "|"
                              + event.message().path("text").asText("")))
          .as(file.getKey().toString())
          .containsExactlyInAnyOrderElementsOf(
              expected(Json.read(Files.readString(file.getKey()))));
    }
  }

  private static List<String> expected(JsonNode body) {
    List<String> items = new ArrayList<>();
    for (JsonNode entry : body.path("entry")) {
      for (JsonNode change : entry.path("changes")) {
        if (change.path("field").asText().equals("messages")) {
          change.at("/value/messages").forEach(message -> items.add(expectedOf(message)));
          change.at("/value/statuses").forEach(status -> items.add("status||"));
        } else {
          items.add("notice||");
        }
      }
    }
    return items;
  }

  private static String expectedOf(JsonNode message) {
    String type = message.at("/interactive/type").asText(message.path("type").asText());
    String text =
        TEXTS.stream()
            .map(pointer -> message.at(pointer.replace("*", type)).asText(""))
            .collect(Collectors.joining());
    return "unsolicited|" + TYPES.getOrDefault(type, type) + "|" + text;
  }
}
