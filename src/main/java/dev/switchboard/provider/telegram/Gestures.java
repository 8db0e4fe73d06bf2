package dev.switchboard.provider.telegram;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.MessageType;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What a person does to a message that is already in the chat. */
final class Gestures {
  private Gestures() {}

  /** An old message comes with its ids alone, and its button's title is then unknown. */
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
    Content.Builder draft = new Content.Builder();
    draft.type = MessageType.CHOICE;
    draft.choice = new Content.Choice(data, title);
    draft.text = title;
    draft.providerMessageId = text(query, "id");
    draft.replyTo = tapped == null ? null : MessageRef.exact(tapped);
    return draft;
  }

  /** Telegram gives the reactions before and after; the event tells what was added, if any was. */
  static Content.Builder reaction(JsonNode change) {
    Set<JsonNode> before = change.path("old_reaction").valueStream().collect(Collectors.toSet());
    Optional<JsonNode> added =
        change.path("new_reaction").valueStream().filter(one -> !before.contains(one)).findFirst();
    Content.Builder draft = new Content.Builder();
    draft.type = MessageType.REACTION;
    draft.reaction =
        new Content.Reaction(added.map(one -> text(one, "emoji")).orElse(null), added.isEmpty());
    draft.targetMessageId = MessageContent.messageId(change);
    draft.sentAt = MessageContent.time(change.path("date"));
    return draft;
  }

  static Content.Builder deletion(JsonNode deleted) {
    JsonNode first = deleted.path("message_ids").path(0);
    Content.Builder draft = new Content.Builder();
    draft.type = MessageType.REVOKE;
    draft.targetMessageId = first.isNumber() ? first.asText() : null;
    return draft;
  }
}
