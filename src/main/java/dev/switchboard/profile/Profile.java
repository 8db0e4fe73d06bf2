package dev.switchboard.profile;

import dev.switchboard.message.ProfileId;
import java.time.Instant;

/** One version of a profile, with its secrets decrypted. No two profiles share a version number. */
public record Profile<S extends ProfileSettings>(
    ProfileId id, long version, Instant createdAt, S settings) {
  public String name() {
    return id.name();
  }
}
