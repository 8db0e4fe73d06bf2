package dev.switchboard.platform.secrets;

import dev.switchboard.platform.database.Sql;

/** A table that stores encrypted secrets, and so takes part in a key rotation. */
public interface EncryptedStore {
  /** Throws {@link SecretCipher.WrongKey} if a secret needs a key that this node lacks. */
  void checkKeys(Sql sql);

  /** Re-encrypts one batch with the current key. Returns its size, which is 0 when none is left. */
  int reencryptBatch(Sql sql);
}
