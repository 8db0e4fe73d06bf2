package dev.switchboard.channel;

import dev.switchboard.message.PeerIdentifiers;
import java.util.List;
import java.util.Optional;

/**
 * Finds changes of a person's identifiers that an earlier release logged but did not fully apply. A
 * provider whose stored conversations need this has a bean of this type.
 */
public interface MissedChanges {
  /** One conversation's logged messages. */
  @FunctionalInterface
  interface LoggedItems {
    /** Returns the provider's bytes of the latest messages that contain this text, newest first. */
    List<byte[]> containing(String text);
  }

  String channel();

  /** Returns the change to apply, if some of these identifiers are out of date. */
  Optional<PeerIdentifiers> find(List<String> identifiers, LoggedItems log);
}
