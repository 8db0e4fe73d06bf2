package dev.switchboard.app.startup;

import io.smallrye.config.ConfigValue;
import io.smallrye.config.DotEnvConfigSourceProvider;
import io.smallrye.config.Expressions;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.StreamSupport;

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

  /** This is read first, because it explains the lines on which the next one would fail. */
  private final DotEnvFile dotEnv = DotEnvFile.in(Path.of(System.getProperty("user.dir")));

  private final SmallRyeConfig config =
      new SmallRyeConfigBuilder()
          .addDefaultSources()
          .addDefaultInterceptors()
          .withSources(new DotEnvConfigSourceProvider())
          .build();

  /** Finds a setting. The expressions in it are expanded, unless it can hold a secret. */
  public Optional<String> find(String name) {
    return LiteralValues.find(name)
        .or(() -> SecretText.isSecret(name) ? read(name, Reading.Kind.USUAL) : expanded(name))
        .filter(value -> !value.isBlank());
  }

  Optional<String> read(String name, Reading.Kind kind) {
    return switch (kind) {
      case USUAL -> verbatim(name).map(text -> resolve(name, text));
      case VERBATIM -> verbatim(name);
      case FORMER -> {
        try {
          yield expanded(name);
        } catch (IllegalArgumentException | NoSuchElementException notAnExpression) {
          // The exception can quote the secret.
          yield Optional.empty();
        }
      }
    };
  }

  /** Returns the secrets under a prefix that Quarkus would not take as they were typed. */
  List<String> unclearSecrets(String prefix) {
    return StreamSupport.stream(config.getPropertyNames().spliterator(), false)
        .filter(name -> name.startsWith(prefix) && SecretText.isSecret(name))
        .filter(name -> !verbatim(name).equals(read(name, Reading.Kind.FORMER)))
        .toList();
  }

  private String resolve(String name, String text) {
    return variable(name).equals(variable(JDBC_URL))
        ? SecretText.resolveUrl(text, this::verbatim)
        : SecretText.resolve(text, this::verbatim);
  }

  private Optional<String> expanded(String name) {
    return Optional.ofNullable(config.getConfigValue(name).getValue());
  }

  private Optional<String> verbatim(String name) {
    ConfigValue value = Expressions.withoutExpansion(() -> config.getConfigValue(name));
    boolean fromDotEnv = String.valueOf(value.getSourceName()).endsWith(".env]");
    return dotEnv
        .find(name)
        .filter(text -> fromDotEnv)
        .or(() -> Optional.ofNullable(value.getValue()));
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
