package dev.switchboard.inbound.polling;

import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.lease.LeaseStatus;
import dev.switchboard.platform.lease.NamedLeases;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileStatus;
import jakarta.inject.Singleton;
import java.util.Optional;

/**
 * Adds the state of a profile's poller to the profile, as the field {@code reader}. It reads the
 * lease, so any node can answer.
 */
@Singleton
final class PollerStatus implements ProfileStatus {
  private final Channels channels;
  private final NamedLeases leases;

  PollerStatus(Channels channels, NamedLeases leases) {
    this.channels = channels;
    this.leases = leases;
  }

  @Override
  public String field() {
    return "reader";
  }

  @Override
  public Optional<LeaseStatus> of(Sql sql, Profile<?> profile) {
    return leaseName(profile).map(name -> leases.status(sql, name));
  }

  /** A later profile of the same name must not inherit a position or an error. */
  @Override
  public void forget(Sql sql, Profile<?> profile) {
    leaseName(profile).ifPresent(name -> leases.remove(sql, name));
  }

  private Optional<String> leaseName(Profile<?> profile) {
    return channels.poller(profile.id().channel()).flatMap(poller -> leaseName(poller, profile));
  }

  private static <S extends ProfileSettings> Optional<String> leaseName(
      ProfilePoller<S> poller, Profile<?> profile) {
    S settings = poller.type().settingsType().cast(profile.settings());
    return poller.leaseName(
        new Profile<>(profile.id(), profile.version(), profile.createdAt(), settings));
  }
}
