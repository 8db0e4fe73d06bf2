package dev.switchboard.profile;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;

/**
 * Secrets that a provider replaces as they are used, such as a refresh token. The profile's version
 * stays, so whoever uses one reads it here. A place is a JSON pointer into the settings. A renewal
 * is kept beside the typed secret, and lasts until another is typed.
 */
@Singleton
public final class RenewedSecrets {
  private final Database database;
  private final ProfileStore store;

  RenewedSecrets(Database database, ProfileStore store) {
    this.database = database;
    this.store = store;
  }

  /** The newest renewal of the typed secret, or else that secret itself. */
  public Secret newest(ProfileId profile, String place, Secret typed) {
    return database
        .withEntitiesInBackground((sql, now) -> store.renewal(profile, place, typed))
        .orElse(typed);
  }

  /** Stores nothing if another secret has been typed meanwhile. */
  public void renew(ProfileId profile, String place, Secret typed, Secret renewed) {
    database.withEntitiesInBackground((sql, now) -> store.renew(profile, place, typed, renewed));
  }
}
