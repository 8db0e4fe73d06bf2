package dev.switchboard.profile;

import java.util.List;

/** What a channel tells the profile store about itself. */
public interface ProfileType<S extends ProfileSettings> {
  /** Returns the channel's name in routes, paths and keys. */
  String channel();

  Class<S> settingsType();

  /** Returns the path that the user gives to the provider as the profile's webhook. */
  default String webhookPath(String profile) {
    return "/webhooks/" + channel() + "/" + profile;
  }

  /** Returns every path at which the profile accepts the provider's requests. */
  default List<String> webhookPaths(String profile) {
    return List.of(webhookPath(profile));
  }
}
