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
 * Encrypts what is stored of secrets, with AES-256-GCM. A sealed value is a mark, a nonce and the
 * ciphertext; it opens only for the owner that it was sealed for. The mark is a format byte and the
 * start of the key's hash, so the database can tell which values a rotation has yet to reach.
 */
@Singleton
public final class SecretCipher {
  /** Six bytes are also a whole number of Base64 characters. */
  public static final int MARK_BYTES = 6;

  private static final byte FORMAT = 1;
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  private final SecureRandom random = new SecureRandom();
  private final List<SecretKeySpec> keys;

  /** Neither secret key is the one that sealed a value. */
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

  /** How the values that this node seals begin. */
  public byte[] mark() {
    return markOf(keys.get(0));
  }

  public byte[] seal(String owner, String plain) {
    byte[] nonce = new byte[NONCE_BYTES];
    random.nextBytes(nonce);
    try {
      byte[] sealed =
          cipher(Cipher.ENCRYPT_MODE, keys.get(0), owner, nonce).doFinal(plain.getBytes(UTF_8));
      return ByteBuffer.allocate(MARK_BYTES + NONCE_BYTES + sealed.length)
          .put(mark())
          .put(nonce)
          .put(sealed)
          .array();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JDK has AES-GCM", e);
    }
  }

  public String open(String owner, byte[] sealed) {
    SecretKeySpec key =
        keys.stream()
            .filter(one -> hasMark(sealed, one))
            .findFirst()
            .orElseThrow(() -> new WrongKey(owner));
    int start = MARK_BYTES + NONCE_BYTES;
    try {
      Cipher cipher =
          cipher(Cipher.DECRYPT_MODE, key, owner, Arrays.copyOfRange(sealed, MARK_BYTES, start));
      return new String(cipher.doFinal(sealed, start, sealed.length - start), UTF_8);
    } catch (GeneralSecurityException e) {
      throw new WrongKey(owner);
    }
  }

  private static boolean hasMark(byte[] sealed, SecretKeySpec key) {
    return Arrays.equals(Arrays.copyOf(sealed, MARK_BYTES), markOf(key));
  }

  private static byte[] markOf(SecretKeySpec key) {
    byte[] mark = Arrays.copyOf(Fingerprint.sha256().digest(key.getEncoded()), MARK_BYTES);
    mark[0] = FORMAT;
    return mark;
  }

  private static Cipher cipher(int mode, SecretKeySpec key, String owner, byte[] nonce)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
    cipher.updateAAD(owner.getBytes(UTF_8));
    return cipher;
  }
}
