package dev.switchboard.provider.telegram.send;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.Json;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call of the Bot API, as the queue stores it.
 *
 * @param parameters all parameters except the chat, which is added when the call is made
 * @param upload a stored file that is uploaded with the call
 */
record TelegramPart(String method, ObjectNode parameters, @Nullable OutboundFile upload) {
  static TelegramPart read(JsonNode stored) {
    return Json.MAPPER.convertValue(stored, TelegramPart.class);
  }

  /** Returns the name of the parameter that takes a file of this kind. */
  static String fileField(OutboundFile file) {
    return file.kind() == OutboundFile.Kind.IMAGE ? "photo" : file.kind().label();
  }

  JsonNode stored(long topic) {
    ObjectNode stored = Json.MAPPER.valueToTree(this);
    if (topic > 0) {
      stored.withObjectProperty("parameters").put("message_thread_id", topic);
    }
    return stored;
  }

  MessagePreview preview() {
    String text = parameters.path(parameters.has("text") ? "text" : "caption").asText();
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
    ParseMode mode = ParseMode.named(parameters.path("parse_mode").asText()).orElseThrow();
    return MessagePreview.ofChat(
        Stream.concat(details, Stream.of(mode.plain(text))),
        upload,
        parameters.findParents("callback_data").stream()
            .map(
                button ->
                    new Content.Choice(
                        button.path("callback_data").asText(), button.path("text").asText()))
            .toList());
  }
}
