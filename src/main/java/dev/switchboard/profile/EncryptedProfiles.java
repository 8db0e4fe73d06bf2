package dev.switchboard.profile;

import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.secrets.EncryptedStore;
import dev.switchboard.platform.secrets.SecretCipher;
import jakarta.inject.Singleton;
import jakarta.persistence.LockModeType;
import java.util.List;

/** Re-encrypts the profiles' secrets in a key rotation. No value changes, so the versions stay. */
@Singleton
final class EncryptedProfiles implements EncryptedStore {
  private static final int BATCH_SIZE = 100;

  private final ProfileStore store;
  private final SecretCipher cipher;

  EncryptedProfiles(ProfileStore store, SecretCipher cipher) {
    this.store = store;
    this.cipher = cipher;
  }

  @Override
  public void checkKeys(Sql sql) {
    store.listAll().forEach(store::secretsOf);
  }

  @Override
  public int reseal(Sql sql) {
    List<StoredProfile> underOldKey =
        store
            .find("keyMark <> ?1 order by channel, name", (Object) cipher.mark())
            .withLock(LockModeType.PESSIMISTIC_WRITE)
            .page(0, BATCH_SIZE)
            .list();
    underOldKey.forEach(row -> store.setSecrets(row, store.secretsOf(row)));
    return underOldKey.size();
  }
}
