package dev.switchboard.profile;

/**
 * A channel's profile fields, as a record that checks itself. Secrets have the type {@link Secret}.
 */
public interface ProfileSettings {
  RoutingOptions routingOptions();

  /** Whether it is open to the simulator, and never calls its provider. */
  boolean sandbox();
}
