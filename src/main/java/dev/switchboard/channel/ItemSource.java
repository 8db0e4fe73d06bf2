package dev.switchboard.channel;

import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import java.util.List;

/** Produces the items of one request. It is called again if the profiles were stale. */
@FunctionalInterface
public interface ItemSource<S extends ProfileSettings> {
  List<InboundItem> read(ProfileSnapshot profiles, Profile<S> profile);
}
