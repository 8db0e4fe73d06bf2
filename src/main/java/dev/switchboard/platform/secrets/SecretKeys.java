package dev.switchboard.platform.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.config.FormerKeys;
import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;

/** The configured secret key and, during a rotation, the second key. */
@Singleton
public final class SecretKeys {
  private final List<String> keys;

  SecretKeys(SwitchboardConfig config, FormerKeys former) {
    // The former form comes first, because the older nodes of an upgrade know only that one.
    keys =
        Stream.of(
                former.secretKey(),
                Optional.of(config.secretKey()),
                config.secondSecretKey(),
                former.secondSecretKey())
            .flatMap(Optional::stream)
            .map(String::strip)
            .filter(key -> !key.isEmpty())
            .toList();
  }

  /** Derives keys for one purpose. The first encrypts and signs; any may decrypt or verify. */
  public List<SecretKeySpec> derive(String purpose, String algorithm) {
    return keys.stream()
        .map(
            key ->
                Fingerprint.sha256()
                    .digest(("switchboard " + purpose + "\n" + key).getBytes(UTF_8)))
        .map(bytes -> new SecretKeySpec(bytes, algorithm))
        .toList();
  }
}
