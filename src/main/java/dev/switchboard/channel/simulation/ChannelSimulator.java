package dev.switchboard.channel.simulation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;

/** Lets the console's simulator play both a customer and a stub on one channel. */
public interface ChannelSimulator<S extends ProfileSettings> {
  ProfileType<S> type();

  /** Returns the number or address that the simulator suggests for the customer. */
  String defaultCustomer();

  /** Returns true if it can take a {@link CustomerAction#raw} message. */
  default boolean acceptsRawMessages() {
    return false;
  }

  /** Builds the request that the provider would post for the action, and parses it. */
  ItemSource<S> itemsOf(CustomerAction action);

  /** Builds the platform's fields for a notification, apart from the one that names the profile. */
  ObjectNode platformFields(StubMessage message);
}
