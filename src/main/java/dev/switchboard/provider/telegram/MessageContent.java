package dev.switchboard.provider.telegram;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.channel.ProviderJson;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.MessageType;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Converts a message, or an action on one, to {@link Content}. The default type is unsupported. */
final class MessageContent {

  /** Matches the names of the members that mark a service message. */
  private static final Pattern SERVICE =
      Pattern.compile(
          "(new_chat|left_chat|delete_chat|migrate|forum_topic|general_forum_topic|video_chat|voice_chat"
              + "|checklist_tasks|poll_option|managed_bot|community_chat|chat_owner|chat_background)_\\w+"
              + "|\\w+_(chat_created|shared|changed|payment)"
              + "|giveaway_(created|completed|winners)|suggested_post_(approv\\w+|declined|paid|refunded)"
              + "|pinned_message|connected_website|write_access_allowed|proximity_alert_triggered"
              + "|boost_added|gift|unique_gift|gift_upgrade_sent");

  private MessageContent() {}

  /** Converts the message, and adds its file to {@code files} if it has one. */
  static Content.Builder read(JsonNode message, List<ItemFile> files) {
    Content.Builder content = new Content.Builder();
    content.text =
        ProviderJson.verbatim(message.path(message.hasNonNull("text") ? "text" : "caption"));
    Optional<Media> media = Media.in(message);
    if (media.isPresent()) {
      content.type = media.get().type();
      content.attachments = List.of(media.get().file().attachment());
      files.add(media.get().file());
    } else {
      readOther(message, content);
    }
    content.providerMessageId = messageId(message);
    content.replyTo = quoted(message);
    content.mediaGroupId = text(message, "media_group_id");
    content.forwarded = message.hasNonNull("forward_origin") || message.hasNonNull("forward_date");
    content.sentAt = time(message.path("date"));
    return content;
  }

  static Content.Builder readEdit(JsonNode message, List<ItemFile> files) {
    Content.Builder content = read(message, files);
    content.type = MessageType.EDIT;
    content.targetMessageId = content.providerMessageId;
    if (message.hasNonNull("edit_date")) {
      content.sentAt = time(message.path("edit_date"));
    }
    return content;
  }

  /** Telegram sends only the ids of an old message, so the button's title may be unknown. */
  static Content.Builder readTap(JsonNode query) {
    JsonNode message = query.path("message");
    String data = text(query, query.hasNonNull("data") ? "data" : "game_short_name");
    String title =
        message
            .path("reply_markup")
            .path("inline_keyboard")
            .valueStream()
            .flatMap(JsonNode::valueStream)
            .filter(button -> data != null && data.equals(text(button, "callback_data")))
            .findFirst()
            .map(button -> text(button, "text"))
            .orElse(null);
    String tapped = messageId(message);
    Content.Builder content = new Content.Builder();
    content.type = MessageType.CHOICE;
    content.choice = new Content.Choice(data, title);
    content.text = title;
    content.providerMessageId = text(query, "id");
    content.replyTo = tapped == null ? null : MessageRef.exact(tapped);
    return content;
  }

  /** Telegram lists the reactions before and after. If none was added, one was removed. */
  static Content.Builder readReaction(JsonNode change) {
    Set<JsonNode> before = change.path("old_reaction").valueStream().collect(Collectors.toSet());
    Optional<JsonNode> added =
        change.path("new_reaction").valueStream().filter(one -> !before.contains(one)).findFirst();
    Content.Builder content = new Content.Builder();
    content.type = MessageType.REACTION;
    content.reaction =
        new Content.Reaction(added.map(one -> text(one, "emoji")).orElse(null), added.isEmpty());
    content.targetMessageId = messageId(change);
    content.sentAt = time(change.path("date"));
    return content;
  }

  static Content.Builder readDeletion(JsonNode deleted) {
    JsonNode first = deleted.path("message_ids").path(0);
    Content.Builder content = new Content.Builder();
    content.type = MessageType.REVOKE;
    content.targetMessageId = first.isNumber() ? first.asText() : null;
    return content;
  }

  /** Returns the forum topic. Elsewhere {@code message_thread_id} names a chain of replies. */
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
    return seconds > 0 ? ProviderJson.unixTime(seconds) : null;
  }

  private static void readOther(JsonNode message, Content.Builder content) {
    if (message.hasNonNull("text")) {
      content.type = MessageType.TEXT;
    } else if (message.hasNonNull("rich_message")) {
      content.type = MessageType.TEXT;
      content.text = RichText.plain(message.path("rich_message"));
    } else if (message.hasNonNull("venue") || message.hasNonNull("location")) {
      content.type = MessageType.LOCATION;
      content.location = location(message);
    } else if (message.hasNonNull("contact")) {
      content.type = MessageType.CONTACT;
    } else if (message.hasNonNull("web_app_data") || message.hasNonNull("passport_data")) {
      content.type = MessageType.FORM;
      content.text = text(message.path("web_app_data"), "button_text");
    } else if (message
        .propertyStream()
        .anyMatch(
            member -> !member.getValue().isNull() && SERVICE.matcher(member.getKey()).matches())) {
      content.type = MessageType.SYSTEM;
    }
  }

  private static Content.@Nullable Location location(JsonNode message) {
    JsonNode venue = message.path("venue");
    JsonNode point = (venue.hasNonNull("location") ? venue : message).path("location");
    return ProviderJson.location(point, text(venue, "title"), text(venue, "address"));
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
}
