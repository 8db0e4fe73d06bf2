package dev.switchboard.channel;

import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import dev.switchboard.profile.ProfileType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Connects Switchboard to one messaging provider. A channel is one package that declares the
 * following beans. The core finds them by type, through {@code Channels}.
 *
 * <ul>
 *   <li>A {@code Channel}, whose {@link #settingsType} is the record of a profile's fields.
 *   <li>A JAX-RS resource at {@link #webhookPath}. It authenticates each request, parses it into
 *       {@link InboundItem}s, and has {@link dev.switchboard.channel.webhook.Webhooks} store them.
 *   <li>A {@link dev.switchboard.channel.send.Sender}, which validates and sends outgoing messages.
 *   <li>Optionally a {@link ProfilePoller}, which fetches messages for the {@link PollerIntake}.
 *   <li>Optionally a {@link MediaSource}, which downloads the files that messages refer to. Files
 *       that come inside a message are written to {@link StoredFiles}.
 *   <li>Optionally a {@link dev.switchboard.channel.simulation.ChannelSimulator} for the console.
 * </ul>
 *
 * <p>{@code docs/channels.md} is the guide to adding one.
 */
public interface Channel<S extends ProfileSettings> extends ProfileType<S> {
  /** Parses a peer as a person typed it, or refuses it as the field {@code peer}. */
  Identifier identifier(String typed);

  /** Parses one of the provider's message ids, as it is given to the API. */
  default MessageRef messageRef(String providerMessageId) {
    return MessageRef.exact(providerMessageId);
  }

  /**
   * Returns the identifier by which replies to this message find its conversation. It is empty for
   * a channel on which the sender of a reply identifies the conversation.
   */
  default Optional<Identifier> identifierOfMessage(String messageId) {
    return Optional.empty();
  }

  /** Parses the {@link InboundItem#retryInput} of a parked item with the current profiles. */
  List<InboundItem> reread(ProfileSnapshot profiles, String profile, byte[] retryInput);

  /** Returns true if a conversation is a thread with its own id, so that a person can have many. */
  default boolean hasThreads() {
    return false;
  }

  /** The result is empty if the provider accepts free-form messages at any time. */
  default Optional<ReplyWindow> replyWindow() {
    return Optional.empty();
  }

  /** Returns how long a stubsession lasts by default. It is empty if that is forever. */
  default Optional<Duration> stubSessionTimeout() {
    return Optional.of(Duration.ofHours(24));
  }
}
