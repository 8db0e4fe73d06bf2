package dev.switchboard.channel.send;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A validated message that has no recipient yet. */
public interface MessageDraft {
  /** Parses a recipient of this message, or refuses it as the field {@code peer}. */
  Identifier recipient(String typed);

  /**
   * Returns a complaint if the recipient looks mistyped. The complaint is ignored if a conversation
   * already has this identifier, because then the provider itself has used it.
   */
  default Optional<String> whyNotNew(Identifier recipient) {
    return Optional.empty();
  }

  /** Returns true if it may be sent only while the channel's reply window is open. */
  default boolean needsWindow() {
    return false;
  }

  /** Returns true if the statuses {@code delivered} and {@code read} should be published too. */
  default boolean allStatuses() {
    return false;
  }

  /**
   * Builds the parts for one conversation.
   *
   * @param replyContext what the conversation's last {@code ParsedItem.ReplyContextUpdate} stored
   */
  Prepared prepare(String peer, @Nullable String replyContext);

  /**
   * A message as it waits in the queue.
   *
   * @param parts one for each call to the provider, in a form that only the channel reads
   * @param messageId the message's id, if the channel generates it itself
   * @param replyContext if not null, this replaces the conversation's reply context
   */
  record Prepared(List<JsonNode> parts, @Nullable String messageId, @Nullable String replyContext) {
    public static Prepared of(List<? extends JsonNode> parts) {
      return new Prepared(List.copyOf(parts), null, null);
    }
  }
}
