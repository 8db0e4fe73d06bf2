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
  /**
   * An uploaded voice note is stored as audio, and {@link #read} gives it its method. So a node of
   * the release before, which names the upload after its kind, can send it too.
   */
  static TelegramPart ofFile(OutboundFile file, ObjectNode parameters) {
    return file.url() == null
        ? new TelegramPart(TelegramFiles.method(TelegramFiles.field(file.kind())), parameters, file)
        : new TelegramPart(TelegramFiles.method(fileField(file)), parameters, null);
  }

  static TelegramPart read(JsonNode stored) {
    TelegramPart part = Json.MAPPER.convertValue(stored, TelegramPart.class);
    OutboundFile upload = part.upload;
    return upload == null
        ? part
        : new TelegramPart(TelegramFiles.method(fileField(upload)), part.parameters, upload);
  }

  static String fileField(OutboundFile file) {
    return TelegramFiles.field(file);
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
                "voice",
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
