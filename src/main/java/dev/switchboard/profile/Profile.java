package dev.switchboard.profile;

import dev.switchboard.message.ProfileId;
import java.time.Instant;

/** A profile as it stood at one version, with its secrets open. */
public record Profile<S extends ProfileSettings>(
    ProfileId id, long version, Instant createdAt, S settings) {
  public String name() {
    return id.name();
  }
}
