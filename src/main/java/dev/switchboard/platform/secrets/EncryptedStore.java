package dev.switchboard.platform.secrets;

import dev.switchboard.platform.database.Sql;

/** A place where sealed secrets are stored. */
public interface EncryptedStore {
  /** Throws {@link SecretCipher.WrongKey} if some are under a key that this node lacks. */
  void checkKeys(Sql sql);

  /** Seals a transaction's worth under the current key. Returns how many; 0 once all are. */
  int reseal(Sql sql);
}
