package dev.switchboard.operations.keys;

import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.secrets.EncryptedStore;
import dev.switchboard.platform.secrets.SecretCipher;
import io.quarkus.arc.All;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;

/** Checks that this node can decrypt the stored secrets, and moves them to the current key. */
@Singleton
final class KeyRotation {
  private final Database database;
  private final List<EncryptedStore> stores;

  KeyRotation(Database database, @All List<EncryptedStore> stores) {
    this.database = database;
    this.stores = stores;
  }

  /** This runs before any worker starts, so that no delivery wastes an attempt on a wrong key. */
  void checkKeys(@Observes @Priority(0) StartupEvent event) {
    database.backgroundEntityTransaction(
        (sql, now) -> {
          stores.forEach(store -> store.checkKeys(sql));
          return now;
        });
  }

  /** Returns how many rows it re-encrypted. Once that is 0, the second key can be removed. */
  long reencryptAll() {
    long total = 0;
    try {
      for (EncryptedStore store : stores) {
        int batch;
        do {
          batch = database.apiEntityTransaction((sql, now) -> store.reencryptBatch(sql));
          total += batch;
        } while (batch > 0);
      }
    } catch (SecretCipher.WrongKey e) {
      throw RequestException.conflict(String.valueOf(e.getMessage()));
    }
    return total;
  }
}
