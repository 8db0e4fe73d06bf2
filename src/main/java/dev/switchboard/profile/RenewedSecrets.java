package dev.switchboard.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import jakarta.persistence.LockModeType;
import java.util.Optional;

/**
 * Stores secrets that a provider replaces as they are used, such as a refresh token. A renewal is
 * kept beside the secret that the user configured, until the user configures another. It does not
 * change the profile's version, so it never reaches the cache and must be read here.
 *
 * <p>Each method takes the JSON pointer of the secret within the profile's settings.
 */
@Singleton
public final class RenewedSecrets {
  private final Database database;
  private final ProfileStore store;

  RenewedSecrets(Database database, ProfileStore store) {
    this.database = database;
    this.store = store;
  }

  /** Returns the newest renewal of the configured secret, or else that secret itself. */
  public Secret newest(ProfileId profile, String pointer, Secret configured) {
    return database.backgroundEntityTransaction(
        (sql, now) ->
            stillConfigured(profile, pointer, configured, LockModeType.NONE)
                .map(row -> store.secretsOf(row).get(ProfileStore.RENEWED + pointer))
                .map(value -> new Secret(value.asText()))
                .orElse(configured));
  }

  /** Stores nothing if the user has configured another secret meanwhile. */
  public void renew(ProfileId profile, String pointer, Secret configured, Secret renewed) {
    database.backgroundEntityTransaction(
        (sql, now) -> {
          Optional<StoredProfile> row =
              stillConfigured(profile, pointer, configured, LockModeType.PESSIMISTIC_WRITE);
          if (row.isPresent()) {
            ObjectNode secrets = store.secretsOf(row.get());
            store.setSecrets(
                row.get(), secrets.put(ProfileStore.RENEWED + pointer, renewed.reveal()));
          }
          return row;
        });
  }

  private Optional<StoredProfile> stillConfigured(
      ProfileId profile, String pointer, Secret configured, LockModeType lock) {
    return store
        .byId(profile, lock)
        .filter(row -> configured.matches(store.secretsOf(row).path(pointer).asText()));
  }
}
