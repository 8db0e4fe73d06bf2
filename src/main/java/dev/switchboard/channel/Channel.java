package dev.switchboard.channel;

import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;

/**
 * A provider's dialect. A new channel is one bean of this type, with a route that hands its
 * requests to {@link WebhookReceiver}.
 */
public interface Channel<S extends ProfileSettings>
    extends ProfileType<S>, Addressing, ParkedItemReader {
  @Override
  String channel();

  /** Returns true if a conversation is a thread with its own id, so that a person can have many. */
  default boolean hasThreads() {
    return false;
  }
}
