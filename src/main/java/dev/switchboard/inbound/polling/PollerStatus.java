package dev.switchboard.inbound.polling;

import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.lease.LeaseStatus;
import dev.switchboard.platform.lease.Leases;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileStatus;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Shows on a profile how its reader is doing, on whichever node that runs. */
@Singleton
final class PollerStatus implements ProfileStatus {
  private final Instance<ProfilePoller<?>> readers;
  private final Leases leases;

  PollerStatus(@Any Instance<ProfilePoller<?>> readers, Leases leases) {
    this.readers = readers;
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
    return readers.stream()
        .filter(reader -> reader.type().channel().equals(profile.id().channel()))
        .flatMap(reader -> leaseName(reader, profile).stream())
        .findFirst();
  }

  private static <S extends ProfileSettings> Optional<String> leaseName(
      ProfilePoller<S> reader, Profile<?> profile) {
    S settings = reader.type().settingsType().cast(profile.settings());
    return reader.leaseName(
        new Profile<>(profile.id(), profile.version(), profile.createdAt(), settings));
  }
}
