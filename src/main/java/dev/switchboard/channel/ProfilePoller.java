package dev.switchboard.channel;

import dev.switchboard.platform.lease.NamedLease;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;
import java.util.Optional;

/**
 * Fetches a profile's messages from a provider, and passes them to the {@link PollerIntake}. The
 * core runs one poller in the cluster for each lease name, and restarts it when the profile
 * changes.
 */
public interface ProfilePoller<S extends ProfileSettings> {
  ProfileType<S> type();

  /**
   * Returns a name for what the profile polls, or nothing if it does not poll. The name must
   * contain no secret. If several profiles give the same name, only the oldest is polled.
   */
  Optional<String> leaseName(Profile<S> profile);

  /**
   * Polls for as long as the lease is held, on a thread of its own. If it returns or throws
   * earlier, it is called again after a pause. An exception is logged, so it must contain no
   * secret.
   */
  void poll(Profile<S> profile, NamedLease lease) throws InterruptedException;
}
