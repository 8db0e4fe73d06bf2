package dev.switchboard.profile;

import java.util.List;

/** What a channel tells the profile store about itself. */
public interface ProfileType<S extends ProfileSettings> {
  /** The channel's name in routes, paths and keys. */
  String channel();

  Class<S> settingsType();

  /** Where the provider sends a profile's traffic. */
  default String webhookPath(String profile) {
    return "/webhooks/" + channel() + "/" + profile;
  }

  /** Every route that takes the provider's traffic. */
  default List<String> webhookPaths(String profile) {
    return List.of(webhookPath(profile));
  }
}
