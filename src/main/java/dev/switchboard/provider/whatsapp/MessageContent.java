package dev.switchboard.provider.whatsapp;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Says Meta's message types in Switchboard's words. A type that it does not know is unsupported.
 */
final class MessageContent {
  private static final long LAST_SECOND_OF_9999 = 253_402_300_799L;

  private MessageContent() {}

  static Content.Builder read(JsonNode message) {
    Content.Builder draft = new Content.Builder();
    readBody(message, draft);
    JsonNode context = message.path("context");
    String quoted = text(context, "id");
    draft.replyTo = quoted == null ? null : Wamid.ref(quoted);
    draft.forwarded =
        context.path("forwarded").asBoolean() || context.path("frequently_forwarded").asBoolean();
    draft.providerMessageId = text(message, "id");
    draft.error = Change.firstError(message.path("errors"));
    draft.sentAt = time(text(message, "timestamp"));
    return draft;
  }

  /** Whether the message stands in for content that Meta, or this reader, cannot give. */
  static boolean isPlaceholder(JsonNode message) {
    Content.Builder draft = new Content.Builder();
    readBody(message, draft);
    return draft.type == MessageType.UNSUPPORTED;
  }

  /** The media behind a message's attachments, under Meta's id. */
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

  private static void readBody(JsonNode message, Content.Builder draft) {
    String type = typeOf(message);
    JsonNode body = message.path(type);
    switch (type) {
      case "text" -> set(draft, MessageType.TEXT, body.isTextual() ? body : body.path("body"));
      case "image", "video", "audio", "document", "sticker" ->
          media(draft, MessageType.valueOf(type.toUpperCase(Locale.ROOT)), body);
      case "voice" -> media(draft, MessageType.AUDIO, body);
      case "location" -> location(draft, body);
      case "contacts" -> draft.type = MessageType.CONTACT;
      case "button" -> choice(draft, text(body, "payload"), text(body, "text"));
      case "interactive" -> interactive(draft, body);
      case "order" -> set(draft, MessageType.ORDER, body.path("text"));
      case "system", "request_welcome" -> set(draft, MessageType.SYSTEM, body.path("body"));
      case "reaction" -> {
        draft.type = MessageType.REACTION;
        draft.reaction = new Content.Reaction(text(body, "emoji"), text(body, "emoji") == null);
        draft.targetMessageId = text(body, "message_id");
      }
      case "edit" -> {
        readBody(body.path("message"), draft);
        draft.type = MessageType.EDIT;
        draft.targetMessageId = text(body, "original_message_id");
      }
      case "revoke" -> {
        draft.type = MessageType.REVOKE;
        draft.targetMessageId = text(body, "original_message_id");
      }
      default -> draft.type = MessageType.UNSUPPORTED;
    }
  }

  private static void interactive(Content.Builder draft, JsonNode interactive) {
    String kind = interactive.path("type").asText();
    JsonNode reply = interactive.path(kind);
    switch (kind) {
      case "button_reply", "list_reply" -> choice(draft, text(reply, "id"), text(reply, "title"));
      case "nfm_reply" -> set(draft, MessageType.FORM, reply.path("body"));
      case "call_permission_reply" -> {
        choice(draft, text(reply, "response"), null);
        // Meta also answers for the person, for instance when they call the business.
        if ("automatic".equals(text(reply, "response_source"))) {
          draft.type = MessageType.SYSTEM;
        }
      }
      default -> draft.type = MessageType.UNSUPPORTED;
    }
  }

  private static void set(Content.Builder draft, MessageType type, JsonNode text) {
    draft.type = type;
    draft.text = text.isTextual() || text.isNumber() ? text.asText() : null;
  }

  private static void choice(Content.Builder draft, @Nullable String id, @Nullable String title) {
    draft.type = MessageType.CHOICE;
    draft.choice = new Content.Choice(id, title);
    draft.text = title;
  }

  private static void media(Content.Builder draft, MessageType type, JsonNode media) {
    set(draft, type, media.path("caption"));
    if (media.isObject()) {
      draft.attachments =
          List.of(
              new Attachment(
                  UUID.randomUUID(), text(media, "filename"), text(media, "mime_type"), null));
    }
  }

  private static void location(Content.Builder draft, JsonNode place) {
    draft.type = MessageType.LOCATION;
    draft.location =
        Content.Location.of(
            place.path("latitude").asDouble(Double.NaN),
            place.path("longitude").asDouble(Double.NaN),
            text(place, "name"),
            text(place, "address"));
  }

  private static @Nullable Instant time(@Nullable String unixSeconds) {
    try {
      long seconds = unixSeconds == null ? -1 : Long.parseLong(unixSeconds);
      return seconds >= 0 && seconds <= LAST_SECOND_OF_9999 ? Instant.ofEpochSecond(seconds) : null;
    } catch (NumberFormatException e) {
      return null;
    }
  }
}
