package dev.switchboard.platform.config;

import io.smallrye.config.ConfigMapping;
import java.util.Optional;

/**
 * The keys as earlier releases read them, where a dollar sign or a backslash makes that differ from
 * what was typed. Clients still send those, and stored secrets are encrypted under them. These are
 * not settings: start-up derives them from the keys.
 */
@ConfigMapping(prefix = "switchboard.former")
public interface FormerKeys {
  Optional<String> apiKey();

  Optional<String> secondApiKey();

  Optional<String> secretKey();

  Optional<String> secondSecretKey();
}
