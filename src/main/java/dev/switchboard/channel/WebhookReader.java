package dev.switchboard.channel;

import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import java.util.List;

/** Proves and reads one request. It may be asked again if a profile changes meanwhile. */
@FunctionalInterface
public interface WebhookReader<S extends ProfileSettings> {
  /** Throws a 401 {@link Problem} for bad proof. What is authentic but unreadable, it parks. */
  List<InboundItem> read(ProfileSnapshot profiles, Profile<S> profile, byte[] body);
}
