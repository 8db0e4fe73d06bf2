package dev.switchboard.app.startup;

import io.smallrye.config.DotEnvConfigSourceProvider;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;

/** Reads settings before Quarkus starts, and sets others for it as system properties. */
public final class EarlyConfig {
  public static final String JDBC_URL = "quarkus.datasource.jdbc.url";
  public static final String DATABASE_USER = "quarkus.datasource.username";
  public static final String DATABASE_PASSWORD = "quarkus.datasource.password";
  public static final String KAFKA = "kafka.bootstrap.servers";
  public static final String API_KEY = "switchboard.api-key";
  public static final String SECRET_KEY = "switchboard.secret-key";
  public static final String HTTP_HOST = "quarkus.http.host";
  public static final String HTTP_PORT = "quarkus.http.port";

  private final SmallRyeConfig config =
      new SmallRyeConfigBuilder()
          .addDefaultSources()
          .addDefaultInterceptors()
          .withSources(new DotEnvConfigSourceProvider())
          .build();

  public Optional<String> find(String name) {
    return Optional.ofNullable(config.getConfigValue(name).getValue())
        .filter(value -> !value.isBlank());
  }

  public String get(String name) {
    return find(name).orElseThrow(() -> new StartupFailure("Set " + variable(name) + "."));
  }

  public int port(String name) {
    String value = get(name).strip();
    require(
        value.matches("\\d{1,5}") && Integer.parseInt(value) <= 65_535,
        name,
        "a port number up to 65535");
    return Integer.parseInt(value);
  }

  /** Ends start-up with a sentence that says what to set, unless the setting is valid. */
  static void require(boolean valid, String name, String expected) {
    if (!valid) {
      throw new StartupFailure("Set " + variable(name) + " to " + expected + ".");
    }
  }

  /** Returns every setting under a prefix, with the prefix removed from its name. */
  public Properties under(String prefix) {
    Properties found = new Properties();
    for (String name : config.getPropertyNames()) {
      if (name.startsWith(prefix)) {
        find(name).ifPresent(value -> found.put(name.substring(prefix.length()), value));
      }
    }
    return found;
  }

  public void set(String name, Object value) {
    System.setProperty(name, value.toString());
  }

  /** Returns the environment variable for a setting. */
  public static String variable(String name) {
    return name.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
  }
}
