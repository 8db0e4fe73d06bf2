package dev.switchboard.channel;

import dev.switchboard.platform.lease.Lease;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;
import java.util.Optional;

/** A channel's way to fetch a profile's traffic itself. One bean of this type is all it takes. */
public interface ProfilePoller<S extends ProfileSettings> {
  ProfileType<S> type();

  /**
   * Names what the profile reads from, without any secret; empty if it wants no reader. Of profiles
   * that give one name, only the oldest is read.
   */
  Optional<String> leaseName(Profile<S> profile);

  /**
   * Reads while the lease is held, on a thread of its own. If it returns or throws sooner, it is
   * called again after a pause. What it throws is logged, so that must hold no secret.
   */
  void read(Profile<S> profile, Lease lease) throws InterruptedException;
}
