package dev.switchboard.channel;

import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import java.time.Duration;
import java.util.Optional;

/** What a channel tells the conversation API about its peers and message ids. */
public interface Addressing {
  String channel();

  /** Reads a peer as a person typed it; a {@link Problem} says what is wrong with it. */
  Identifier identifier(String typed);

  default MessageRef messageRef(String providerMessageId) {
    return MessageRef.exact(providerMessageId);
  }

  /** The identifier that replies to this message carry; empty where replies name their sender. */
  default Optional<Identifier> identifierOfMessage(String messageId) {
    return Optional.empty();
  }

  /** How long a stubsession lasts when its setter does not say; empty for no expiry. */
  default Optional<Duration> stubSessionTimeout() {
    return Optional.of(Duration.ofHours(24));
  }

  /** How long after a person's message the provider allows free answers; empty for always. */
  default Optional<ReplyWindow> replyWindow() {
    return Optional.empty();
  }
}
