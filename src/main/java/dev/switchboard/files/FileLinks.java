package dev.switchboard.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.secrets.SecretKeys;
import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import javax.crypto.spec.SecretKeySpec;
import org.apache.commons.codec.digest.HmacUtils;

/** Signs and checks links that let anyone download one file until they expire. */
@Singleton
public final class FileLinks {
  static final String PATH = "/files/";
  private static final int SIGNATURE_BYTES = 20;

  private final List<SecretKeySpec> keys;
  private final PublicUrl publicUrl;
  private final Duration lifetime;

  FileLinks(PublicUrl publicUrl, SecretKeys secretKeys, SwitchboardConfig config) {
    this.publicUrl = publicUrl;
    this.lifetime = config.files().linkLifetime();
    this.keys = secretKeys.derive("file links", "HmacSHA256");
  }

  /** Returns a link without looking the file up. It has no query, so HTML needs no escaping. */
  public String linkTo(UUID fileuuid) {
    String expires = Long.toString(Instant.now().plus(lifetime).getEpochSecond());
    return publicUrl.of(
        PATH + fileuuid + "/" + expires + "/" + sign(keys.get(0), fileuuid, expires));
  }

  void check(UUID fileuuid, String expires, String signature) {
    byte[] offered = signature.getBytes(UTF_8);
    if (keys.stream()
        .map(key -> sign(key, fileuuid, expires).getBytes(UTF_8))
        .noneMatch(expected -> MessageDigest.isEqual(expected, offered))) {
      throw new RequestException(
          RequestException.Kind.FORBIDDEN,
          "This link is not valid. Check that it was copied whole.");
    }
    if (Long.parseLong(expires) < Instant.now().getEpochSecond()) {
      throw new RequestException(
          RequestException.Kind.GONE, "This link has expired. Ask for a new one.");
    }
  }

  private static String sign(SecretKeySpec key, UUID fileuuid, String expires) {
    byte[] mac = new HmacUtils(key.getAlgorithm(), key.getEncoded()).hmac(fileuuid + "/" + expires);
    return HexFormat.of().formatHex(mac, 0, SIGNATURE_BYTES);
  }
}
