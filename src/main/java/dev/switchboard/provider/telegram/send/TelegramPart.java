package dev.switchboard.provider.telegram.send;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.Json;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call of the Bot API, as the queue stores it.
 *
 * @param parameters all parameters except the chat, which is added when the call is made
 * @param upload a stored file that is uploaded with the call
 */
record TelegramPart(String method, ObjectNode parameters, @Nullable OutboundFile upload) {
  private static final String TOPIC = "message_thread_id";

  /** This is among the parameters, where a node of the release before accepts any member. */
  private static final String DEFAULT_TOPIC = "switchboard_default_topic";

  /**
   * An uploaded voice note is stored as audio, and {@link #read} gives it its method. So a node of
   * the release before, which names the upload after its kind, can send it too.
   */
  static TelegramPart ofFile(OutboundFile file, ObjectNode parameters) {
    return file.url() == null
        ? new TelegramPart(TelegramFiles.method(TelegramFiles.field(file.kind())), parameters, file)
        : new TelegramPart(TelegramFiles.method(TelegramFiles.field(file)), parameters, null);
  }

  static TelegramPart read(JsonNode stored) {
    TelegramPart part = Json.MAPPER.convertValue(stored, TelegramPart.class);
    OutboundFile upload = part.upload;
    return upload == null
        ? part
        : new TelegramPart(
            TelegramFiles.method(TelegramFiles.field(upload)), part.parameters, upload);
  }

  /**
   * Returns the part for the queue.
   *
   * @param isDefault true if the notification did not name the topic itself
   */
  JsonNode stored(long topic, boolean isDefault) {
    ObjectNode stored = Json.MAPPER.valueToTree(this);
    if (topic > 0) {
      stored.withObjectProperty("parameters").put(TOPIC, topic).put(DEFAULT_TOPIC, isDefault);
    }
    return stored;
  }

  boolean hasDefaultTopic() {
    return parameters.path(DEFAULT_TOPIC).asBoolean();
  }

  TelegramPart withoutTopic() {
    return new TelegramPart(
        method, parameters.deepCopy().remove(List.of(TOPIC, DEFAULT_TOPIC)), upload);
  }

  /** Returns the parameters of the call to this chat. */
  ObjectNode parametersFor(BigInteger chat) {
    return parameters.deepCopy().put("chat_id", chat).remove(List.of(DEFAULT_TOPIC));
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
