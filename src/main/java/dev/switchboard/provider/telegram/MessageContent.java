package dev.switchboard.provider.telegram;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.MessageType;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says a Telegram message in Switchboard's words. Content that it does not know is unsupported. */
final class MessageContent {
  private static final long LAST_SECOND_OF_9999 = 253_402_300_799L;

  /** The members that make a service message, whole or by the start that a family shares. */
  private static final Pattern SERVICE =
      Pattern.compile(
          "(new_chat|left_chat|delete_chat|migrate|forum_topic|general_forum_topic|video_chat|voice_chat"
              + "|checklist_tasks|poll_option|managed_bot|community_chat|chat_owner|chat_background)_\\w+"
              + "|\\w+_(chat_created|shared|changed|payment)"
              + "|giveaway_(created|completed|winners)|suggested_post_(approv\\w+|declined|paid|refunded)"
              + "|pinned_message|connected_website|write_access_allowed|proximity_alert_triggered"
              + "|boost_added|gift|unique_gift|gift_upgrade_sent");

  private MessageContent() {}

  /** Adds the message's file, if it has one, to the files. */
  static Content.Builder read(JsonNode message, List<ItemFile> files) {
    Content.Builder draft = new Content.Builder();
    draft.text = words(message.path(message.hasNonNull("text") ? "text" : "caption"));
    Optional<Media> media = Media.in(message);
    if (media.isPresent()) {
      draft.type = media.get().type();
      draft.attachments = List.of(media.get().file().attachment());
      files.add(media.get().file());
    } else {
      readOther(message, draft);
    }
    draft.providerMessageId = messageId(message);
    draft.replyTo = quoted(message);
    draft.mediaGroupId = text(message, "media_group_id");
    draft.forwarded = message.hasNonNull("forward_origin") || message.hasNonNull("forward_date");
    draft.sentAt = time(message.path("date"));
    return draft;
  }

  static Content.Builder readEdit(JsonNode message, List<ItemFile> files) {
    Content.Builder draft = read(message, files);
    draft.type = MessageType.EDIT;
    draft.targetMessageId = draft.providerMessageId;
    if (message.hasNonNull("edit_date")) {
      draft.sentAt = time(message.path("edit_date"));
    }
    return draft;
  }

  /** Outside topics, {@code message_thread_id} only names a chain of replies. */
  static @Nullable String topic(JsonNode message) {
    return message.path("is_topic_message").asBoolean()
        ? Chat.idIn(message, "message_thread_id")
        : null;
  }

  /** Scheduled and ephemeral messages all have the id 0, which names none of them. */
  static @Nullable String messageId(JsonNode message) {
    String id = Chat.idIn(message, "message_id");
    return "0".equals(id) ? null : id;
  }

  static @Nullable Instant time(JsonNode unixSeconds) {
    long seconds = unixSeconds.asLong();
    return seconds > 0 && seconds <= LAST_SECOND_OF_9999 ? Instant.ofEpochSecond(seconds) : null;
  }

  private static void readOther(JsonNode message, Content.Builder draft) {
    if (message.hasNonNull("text")) {
      draft.type = MessageType.TEXT;
    } else if (message.hasNonNull("rich_message")) {
      draft.type = MessageType.TEXT;
      draft.text = RichText.plain(message.path("rich_message"));
    } else if (message.hasNonNull("venue") || message.hasNonNull("location")) {
      draft.type = MessageType.LOCATION;
      draft.location = location(message);
    } else if (message.hasNonNull("contact")) {
      draft.type = MessageType.CONTACT;
    } else if (message.hasNonNull("web_app_data") || message.hasNonNull("passport_data")) {
      draft.type = MessageType.FORM;
      draft.text = text(message.path("web_app_data"), "button_text");
    } else if (message
        .propertyStream()
        .anyMatch(
            member -> !member.getValue().isNull() && SERVICE.matcher(member.getKey()).matches())) {
      draft.type = MessageType.SYSTEM;
    }
  }

  private static Content.@Nullable Location location(JsonNode message) {
    JsonNode venue = message.path("venue");
    JsonNode point = (venue.hasNonNull("location") ? venue : message).path("location");
    return Content.Location.of(
        point.path("latitude").asDouble(Double.NaN),
        point.path("longitude").asDouble(Double.NaN),
        text(venue, "title"),
        text(venue, "address"));
  }

  /**
   * In a topic, a message that replies to nothing still quotes the topic's first message. A reply
   * across topics comes as an external one.
   */
  private static @Nullable MessageRef quoted(JsonNode message) {
    JsonNode target = message.path("reply_to_message");
    String id = messageId(target);
    if (id == null || target.hasNonNull("forum_topic_created") || id.equals(topic(message))) {
      JsonNode external = message.path("external_reply");
      boolean sameChat =
          Objects.equals(
              Chat.idIn(external.path("chat"), "id"), Chat.idIn(message.path("chat"), "id"));
      id = sameChat ? messageId(external) : null;
    }
    return id == null ? null : MessageRef.exact(id);
  }

  private static @Nullable String words(JsonNode text) {
    return text.isTextual() || text.isNumber() ? text.asText() : null;
  }
}
