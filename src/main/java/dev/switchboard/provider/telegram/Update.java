package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One update: its kind, and the object that it holds under that name. */
record Update(@Nullable Long id, String kind, JsonNode body) {
  static final String CALLBACK = "callback_query";
  static final String REACTION = "message_reaction";
  static final String DELETION = "deleted_business_messages";
  static final String GUEST = "guest_message";
  static final List<String> MESSAGES =
      List.of("message", "channel_post", "business_message", GUEST);
  static final List<String> EDITS =
      List.of("edited_message", "edited_channel_post", "edited_business_message");

  private static final List<String> NOTICES =
      List.of(
          "business_connection",
          "message_reaction_count",
          "inline_query",
          "chosen_inline_result",
          "shipping_query",
          "pre_checkout_query",
          "purchased_paid_media",
          "poll",
          "poll_answer",
          "my_chat_member",
          "chat_member",
          "chat_join_request",
          "chat_boost",
          "removed_chat_boost",
          "managed_bot",
          "subscription",
          "stopped_message_generation",
          "widget_query");

  /** Telegram sends reactions and member changes only to those who ask for them by name. */
  static final List<String> KINDS =
      Stream.of(MESSAGES, EDITS, List.of(CALLBACK, REACTION, DELETION), NOTICES)
          .flatMap(List::stream)
          .toList();

  private static final int MAX_KIND_LENGTH = 64;

  static Update of(JsonNode update) {
    JsonNode id = update.path("update_id");
    Map.Entry<String, JsonNode> content = contentOf(update);
    return new Update(
        id.canConvertToLong() ? id.longValue() : null, content.getKey(), content.getValue());
  }

  boolean isCallback() {
    return kind.equals(CALLBACK);
  }

  /** Returns the object that names the chat and topic. For a tap, that is the bot's message. */
  JsonNode message() {
    return isCallback() ? body.path("message") : body;
  }

  /** Returns the member that holds the content: a known kind, or else preferably an object. */
  private static Map.Entry<String, JsonNode> contentOf(JsonNode update) {
    for (String kind : KINDS) {
      if (update.hasNonNull(kind)) {
        return Map.entry(kind, update.get(kind));
      }
    }
    return update
        .propertyStream()
        .filter(member -> !member.getKey().equals("update_id"))
        .min(Comparator.comparing(member -> !member.getValue().isObject()))
        .map(member -> Map.entry(Text.cut(member.getKey(), MAX_KIND_LENGTH), member.getValue()))
        .orElse(Map.entry("unknown", update));
  }
}
