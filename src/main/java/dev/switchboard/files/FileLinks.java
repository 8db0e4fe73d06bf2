package dev.switchboard.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.secrets.SecretKeys;
import jakarta.inject.Singleton;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Signs and checks links that let anyone download one file until they expire. */
@Singleton
public final class FileLinks {
  static final String PATH = "/files/";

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
    if (keys.stream()
        .noneMatch(
            key ->
                MessageDigest.isEqual(
                    sign(key, fileuuid, expires).getBytes(UTF_8), signature.getBytes(UTF_8)))) {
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
    try {
      Mac mac = Mac.getInstance(key.getAlgorithm());
      mac.init(key);
      return HexFormat.of()
          .formatHex(mac.doFinal((fileuuid + "/" + expires).getBytes(UTF_8)), 0, 20);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JDK has HMAC-SHA256", e);
    }
  }
}
