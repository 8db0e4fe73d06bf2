package dev.switchboard.profile;

/** A record of a channel's profile fields, validated on saving. Each secret is a {@link Secret}. */
public interface ProfileSettings {
  RoutingOptions routingOptions();

  /** Returns true if the profile accepts simulated messages and never calls its provider. */
  boolean sandbox();
}
