package dev.switchboard.platform.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** The API's key, and during a rotation a second one that works as well. */
@Singleton
public final class ApiKeys {
  private final List<String> keys;

  ApiKeys(
      @ConfigProperty(name = "switchboard.api-key") String key,
      @ConfigProperty(name = "switchboard.second-api-key") Optional<String> second) {
    keys =
        Stream.concat(Stream.of(key), second.stream())
            .map(String::strip)
            .filter(one -> !one.isEmpty())
            .toList();
  }

  /** Compares in constant time. */
  public boolean matches(String offered) {
    byte[] bytes = offered.strip().getBytes(UTF_8);
    return keys.stream().anyMatch(key -> MessageDigest.isEqual(bytes, key.getBytes(UTF_8)));
  }

  public List<String> all() {
    return keys;
  }
}
