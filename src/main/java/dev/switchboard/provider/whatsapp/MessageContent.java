package dev.switchboard.provider.whatsapp;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.channel.ProviderJson;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Converts one of Meta's messages to {@link Content}. An unknown type becomes unsupported. */
final class MessageContent {

  private MessageContent() {}

  static Content.Builder read(JsonNode message) {
    Content.Builder content = new Content.Builder();
    readBody(message, content);
    JsonNode context = message.path("context");
    String quoted = text(context, "id");
    content.replyTo = quoted == null ? null : Wamid.ref(quoted);
    content.forwarded =
        context.path("forwarded").asBoolean() || context.path("frequently_forwarded").asBoolean();
    content.providerMessageId = text(message, "id");
    content.error = MetaErrors.first(message.path("errors"));
    content.sentAt = time(text(message, "timestamp"));
    return content;
  }

  /** Returns true if the message stands in for content that Meta or this class cannot read. */
  static boolean isPlaceholder(JsonNode message) {
    Content.Builder content = new Content.Builder();
    readBody(message, content);
    return content.type == MessageType.UNSUPPORTED;
  }

  /** Pairs the message's attachment with the media id by which it is downloaded. */
  static List<ItemFile> files(JsonNode message, List<Attachment> attachments) {
    if (attachments.isEmpty()) {
      return List.of();
    }
    JsonNode body = message.path(typeOf(message));
    return typeOf(message).equals("edit")
        ? files(body.path("message"), attachments)
        : List.of(new ItemFile.Remote(attachments.get(0), text(body, "id")));
  }

  private static String typeOf(JsonNode message) {
    return message.path("type").asText().toLowerCase(Locale.ROOT);
  }

  private static void readBody(JsonNode message, Content.Builder content) {
    String type = typeOf(message);
    JsonNode body = message.path(type);
    switch (type) {
      case "text" -> set(content, MessageType.TEXT, body.isTextual() ? body : body.path("body"));
      case "image", "video", "audio", "document", "sticker" ->
          media(content, MessageType.valueOf(type.toUpperCase(Locale.ROOT)), body);
      case "voice" -> media(content, MessageType.AUDIO, body);
      case "location" -> location(content, body);
      case "contacts" -> content.type = MessageType.CONTACT;
      case "button" -> choice(content, text(body, "payload"), text(body, "text"));
      case "interactive" -> interactive(content, body);
      case "order" -> set(content, MessageType.ORDER, body.path("text"));
      case "system", "request_welcome" -> set(content, MessageType.SYSTEM, body.path("body"));
      case "reaction" -> {
        content.type = MessageType.REACTION;
        content.reaction = new Content.Reaction(text(body, "emoji"), text(body, "emoji") == null);
        content.targetMessageId = text(body, "message_id");
      }
      case "edit" -> {
        readBody(body.path("message"), content);
        content.type = MessageType.EDIT;
        content.targetMessageId = text(body, "original_message_id");
      }
      case "revoke" -> {
        content.type = MessageType.REVOKE;
        content.targetMessageId = text(body, "original_message_id");
      }
      default -> content.type = MessageType.UNSUPPORTED;
    }
  }

  private static void interactive(Content.Builder content, JsonNode interactive) {
    String kind = interactive.path("type").asText();
    JsonNode reply = interactive.path(kind);
    switch (kind) {
      case "button_reply", "list_reply" -> choice(content, text(reply, "id"), text(reply, "title"));
      case "nfm_reply" -> set(content, MessageType.FORM, reply.path("body"));
      case "product" -> set(content, MessageType.ORDER, interactive.path("body").path("text"));
      case "call_permission_reply" -> {
        choice(content, text(reply, "response"), null);
        // Meta also answers for the person, for instance when they call the business.
        if ("automatic".equals(text(reply, "response_source"))) {
          content.type = MessageType.SYSTEM;
        }
      }
      default -> content.type = MessageType.UNSUPPORTED;
    }
  }

  private static void set(Content.Builder content, MessageType type, JsonNode text) {
    content.type = type;
    content.text = ProviderJson.verbatim(text);
  }

  private static void choice(Content.Builder content, @Nullable String id, @Nullable String title) {
    content.type = MessageType.CHOICE;
    content.choice = new Content.Choice(id, title);
    content.text = title;
  }

  private static void media(Content.Builder content, MessageType type, JsonNode media) {
    set(content, type, media.path("caption"));
    if (media.isObject()) {
      content.attachments =
          List.of(
              new Attachment(
                  UUID.randomUUID(), text(media, "filename"), text(media, "mime_type"), null));
    }
  }

  private static void location(Content.Builder content, JsonNode place) {
    content.type = MessageType.LOCATION;
    content.location = ProviderJson.location(place, text(place, "name"), text(place, "address"));
  }

  static @Nullable Instant time(@Nullable String unixSeconds) {
    try {
      return unixSeconds == null ? null : ProviderJson.unixTime(Long.parseLong(unixSeconds));
    } catch (NumberFormatException e) {
      return null;
    }
  }
}
