package dev.switchboard.platform.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.config.FormerKeys;
import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Holds the API key, and a second key that is also accepted while the first is rotated. */
@Singleton
public final class ApiKeys {
  private final List<String> keys;

  ApiKeys(SwitchboardConfig config, FormerKeys former) {
    keys =
        Stream.of(
                Optional.of(config.apiKey()),
                config.secondApiKey(),
                former.apiKey(),
                former.secondApiKey())
            .flatMap(Optional::stream)
            .map(String::strip)
            .filter(key -> !key.isEmpty())
            .toList();
  }

  /** Compares in constant time, so that the time of an answer reveals nothing about a key. */
  public boolean matches(String offered) {
    byte[] bytes = offered.strip().getBytes(UTF_8);
    return keys.stream().anyMatch(key -> MessageDigest.isEqual(bytes, key.getBytes(UTF_8)));
  }

  public List<String> all() {
    return keys;
  }
}
