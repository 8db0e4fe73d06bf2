package dev.switchboard.platform.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Fingerprint;
import jakarta.inject.Singleton;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Encrypts secrets with AES-256-GCM. A value consists of a key id, a nonce and the ciphertext. The
 * key id is a format byte and the start of the key's hash, so a query can find the values that a
 * rotation has not reached. The owner is authenticated data, so a value that is copied to another
 * row cannot be decrypted.
 */
@Singleton
public final class SecretCipher {
  /** Six bytes are exactly eight Base64 characters, so encoded values share a prefix too. */
  public static final int KEY_ID_BYTES = 6;

  private static final byte FORMAT = 1;
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  private final SecureRandom random = new SecureRandom();
  private final List<SecretKeySpec> keys;

  /** Neither of the configured keys can decrypt a value. */
  public static final class WrongKey extends RuntimeException {
    WrongKey(String owner) {
      super(
          "SWITCHBOARD_SECRET_KEY does not open the secrets of "
              + owner
              + "; start with the key that they were saved under, or give that one as"
              + " SWITCHBOARD_SECOND_SECRET_KEY.");
    }
  }

  SecretCipher(SecretKeys secretKeys) {
    keys = secretKeys.derive("vault", "AES");
  }

  /** Returns the key id that begins every value that this node encrypts. */
  public byte[] keyId() {
    return keyIdOf(keys.get(0));
  }

  public byte[] encrypt(String owner, String plain) {
    byte[] nonce = new byte[NONCE_BYTES];
    random.nextBytes(nonce);
    try {
      byte[] encrypted =
          cipher(Cipher.ENCRYPT_MODE, keys.get(0), owner, nonce).doFinal(plain.getBytes(UTF_8));
      return ByteBuffer.allocate(KEY_ID_BYTES + NONCE_BYTES + encrypted.length)
          .put(keyId())
          .put(nonce)
          .put(encrypted)
          .array();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JDK has AES-GCM", e);
    }
  }

  public String decrypt(String owner, byte[] encrypted) {
    SecretKeySpec key =
        keys.stream()
            .filter(candidate -> hasKeyId(encrypted, candidate))
            .findFirst()
            .orElseThrow(() -> new WrongKey(owner));
    int start = KEY_ID_BYTES + NONCE_BYTES;
    try {
      Cipher cipher =
          cipher(
              Cipher.DECRYPT_MODE, key, owner, Arrays.copyOfRange(encrypted, KEY_ID_BYTES, start));
      return new String(cipher.doFinal(encrypted, start, encrypted.length - start), UTF_8);
    } catch (GeneralSecurityException e) {
      throw new WrongKey(owner);
    }
  }

  private static boolean hasKeyId(byte[] encrypted, SecretKeySpec key) {
    return Arrays.equals(Arrays.copyOf(encrypted, KEY_ID_BYTES), keyIdOf(key));
  }

  private static byte[] keyIdOf(SecretKeySpec key) {
    byte[] id = Arrays.copyOf(Fingerprint.sha256().digest(key.getEncoded()), KEY_ID_BYTES);
    id[0] = FORMAT;
    return id;
  }

  private static Cipher cipher(int mode, SecretKeySpec key, String owner, byte[] nonce)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
    cipher.updateAAD(owner.getBytes(UTF_8));
    return cipher;
  }
}
