package dev.switchboard.provider.telegram;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.MessageType;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Reads what a person does to an existing message: tapping its button, reacting to it or deleting
 * it.
 */
final class MessageActions {
  private MessageActions() {}

  /** Telegram sends only the ids of an old message, so the button's title may be unknown. */
  static Content.Builder tap(JsonNode query) {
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
    String tapped = MessageContent.messageId(message);
    Content.Builder content = new Content.Builder();
    content.type = MessageType.CHOICE;
    content.choice = new Content.Choice(data, title);
    content.text = title;
    content.providerMessageId = text(query, "id");
    content.replyTo = tapped == null ? null : MessageRef.exact(tapped);
    return content;
  }

  /**
   * Telegram lists the reactions before and after. The event has the added one, or else reports a
   * removal.
   */
  static Content.Builder reaction(JsonNode change) {
    Set<JsonNode> before = change.path("old_reaction").valueStream().collect(Collectors.toSet());
    Optional<JsonNode> added =
        change.path("new_reaction").valueStream().filter(one -> !before.contains(one)).findFirst();
    Content.Builder content = new Content.Builder();
    content.type = MessageType.REACTION;
    content.reaction =
        new Content.Reaction(added.map(one -> text(one, "emoji")).orElse(null), added.isEmpty());
    content.targetMessageId = MessageContent.messageId(change);
    content.sentAt = MessageContent.time(change.path("date"));
    return content;
  }

  static Content.Builder deletion(JsonNode deleted) {
    JsonNode first = deleted.path("message_ids").path(0);
    Content.Builder content = new Content.Builder();
    content.type = MessageType.REVOKE;
    content.targetMessageId = first.isNumber() ? first.asText() : null;
    return content;
  }
}
