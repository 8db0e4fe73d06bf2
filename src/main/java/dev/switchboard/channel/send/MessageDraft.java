package dev.switchboard.channel.send;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A checked message that has no recipient yet. */
public interface MessageDraft {
  /** Reads a recipient as it was typed. A {@link Problem} names the field {@code peer}. */
  Identifier recipient(String typed);

  /** The complaint about a recipient that only a conversation which knows it makes credible. */
  default Optional<String> whyNotNew(Identifier recipient) {
    return Optional.empty();
  }

  /** Whether it may only go while the channel's reply window is open. */
  default boolean needsWindow() {
    return false;
  }

  /** Whether {@code delivered} and {@code read} are published too. */
  default boolean allStatuses() {
    return false;
  }

  /**
   * Writes it out for one conversation.
   *
   * @param replyContext what the channel noted of the conversation's last message
   */
  Prepared prepare(String peer, @Nullable String replyContext);

  /**
   * A message as it waits in the queue.
   *
   * @param parts one for each call to the provider, in the channel's own form
   * @param messageId its id, where the channel gives it one itself
   * @param replyContext replaces the conversation's, if given
   */
  record Prepared(List<JsonNode> parts, @Nullable String messageId, @Nullable String replyContext) {
    public static Prepared of(List<? extends JsonNode> parts) {
      return new Prepared(List.copyOf(parts), null, null);
    }
  }
}
