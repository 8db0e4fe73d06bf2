package dev.switchboard.provider.telegram.send;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.Json;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call of the Bot API, as the queue stores it.
 *
 * @param parameters all but the chat
 * @param upload a file that goes with the call
 */
record TelegramPart(String method, ObjectNode parameters, @Nullable OutboundFile upload) {
  static TelegramPart read(JsonNode stored) {
    return Json.MAPPER.convertValue(stored, TelegramPart.class);
  }

  /** The parameter that takes a file of this kind. */
  static String fileField(OutboundFile medium) {
    return medium.kind() == OutboundFile.Kind.IMAGE ? "photo" : medium.kind().label();
  }

  JsonNode stored(long topic) {
    ObjectNode stored = Json.MAPPER.valueToTree(this);
    if (topic > 0) {
      stored.withObjectProperty("parameters").put("message_thread_id", topic);
    }
    return stored;
  }

  MessagePreview shown() {
    String words = parameters.path(parameters.has("text") ? "text" : "caption").asText();
    Stream<String> details =
        Stream.of(
                "photo",
                "video",
                "audio",
                "document",
                "title",
                "address",
                "latitude",
                "longitude",
                "first_name",
                "last_name",
                "phone_number")
            .map(name -> parameters.path(name).asText());
    return new MessagePreview(
        null,
        Stream.concat(
                details,
                Stream.of(
                    ParseMode.named(parameters.path("parse_mode").asText())
                        .orElseThrow()
                        .plain(words)))
            .filter(line -> !line.isEmpty())
            .collect(Collectors.joining("\n")),
        null,
        upload == null ? List.of() : List.of(requireNonNull(upload.fileuuid())),
        parameters.findParents("callback_data").stream()
            .map(
                button ->
                    new Content.Choice(
                        button.path("callback_data").asText(), button.path("text").asText()))
            .toList());
  }
}
