package dev.switchboard.channel.simulation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.platform.error.RequestException;
import java.util.List;
import java.util.UUID;

/** What the simulator needs of a channel: to speak as its provider does, and to write to it. */
public interface ChannelSimulator {
  String channel();

  /** The customer that the simulator starts with. */
  String usualCustomer();

  /**
   * Whether a conversation is a thread of mails: with subjects, no buttons, and any number for each
   * sender.
   */
  default boolean hasThreads() {
    return false;
  }

  /**
   * Returns true if a whole message can be pasted in its wire format, as {@link
   * CustomerAction#raw}.
   */
  default boolean acceptsRawMessages() {
    return false;
  }

  /** Writes the provider's request and hands it to the webhook's code. Only a sandbox takes it. */
  Arrived deliver(String profile, CustomerAction act);

  /** A notification's {@code platforms}, with one member. */
  ObjectNode platforms(String profile, StubMessage prompt);

  /** How the webhook answered, and the keys under which the item's conversation may be known. */
  record Arrived(IntakeResult receipt, List<UUID> conversationKeys) {}

  static RequestException notASandbox() {
    return new RequestException(
        RequestException.Kind.FORBIDDEN,
        "The simulator works only with a profile that has sandbox on.");
  }
}
