package dev.switchboard.channel.simulation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.platform.error.RequestException;
import java.util.List;
import java.util.UUID;

/** Lets the console's simulator play both a customer and a stub on one channel. */
public interface ChannelSimulator {
  String channel();

  /** Returns the number or address that the simulator suggests for the customer. */
  String defaultCustomer();

  /**
   * Returns true if a whole message can be pasted in its wire format, as {@link
   * CustomerAction#raw}.
   */
  default boolean acceptsRawMessages() {
    return false;
  }

  /** Builds the provider's request for the action, and passes it to the {@link Sandbox}. */
  Delivered deliver(String profile, CustomerAction action);

  /** Builds the {@code platforms} of a notification that sends the message on this channel. */
  ObjectNode platforms(String profile, StubMessage message);

  /** The intake's result, and the keys by which the message's conversation can be found. */
  record Delivered(IntakeResult result, List<UUID> conversationKeys) {}

  static RequestException notASandbox() {
    return new RequestException(
        RequestException.Kind.FORBIDDEN,
        "The simulator works only with a profile that has sandbox on.");
  }
}
