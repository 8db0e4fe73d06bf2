package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The kinds of update that Telegram documents, grouped by what they mean for a conversation. */
final class UpdateKind {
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
  static final List<String> ALL =
      Stream.of(MESSAGES, EDITS, List.of(CALLBACK, REACTION, DELETION), NOTICES)
          .flatMap(List::stream)
          .toList();

  private static final int MAX_LENGTH = 64;

  private UpdateKind() {}

  /**
   * Returns the member that holds the update's content. It prefers a known kind, and then any
   * object.
   */
  static Map.Entry<String, JsonNode> in(JsonNode update) {
    for (String kind : ALL) {
      if (update.hasNonNull(kind)) {
        return Map.entry(kind, update.get(kind));
      }
    }
    return update
        .propertyStream()
        .filter(member -> !member.getKey().equals("update_id"))
        .min(Comparator.comparing(member -> !member.getValue().isObject()))
        .map(member -> Map.entry(Text.cut(member.getKey(), MAX_LENGTH), member.getValue()))
        .orElse(Map.entry("unknown", update));
  }
}
