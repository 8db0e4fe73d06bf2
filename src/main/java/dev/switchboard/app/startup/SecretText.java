package dev.switchboard.app.startup;

import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Says which settings can hold a secret, and what the text of one means. */
final class SecretText {
  private static final Pattern SECRET_VARIABLE =
      Pattern.compile(
          "SWITCHBOARD_(SECOND_)?(API|SECRET)_KEY"
              + "|QUARKUS_DATASOURCE_(JDBC_URL|USERNAME|\\w*PASSWORD)"
              + "|KAFKA_\\w*(JAAS_CONFIG|PASSWORD|PASSPHRASE|SECRET|KEYSTORE_KEY"
              + "|CREDENTIALS_CLIENT_ID)");

  /** The first two alternatives keep an escaped dollar sign from starting a reference. */
  private static final Pattern REFERENCE =
      Pattern.compile("\\$\\$|\\\\\\$|\\$\\{([A-Za-z][\\w.-]+)(?::([^{}]*))?}");

  /** This ends a chain of variables that refer to each other. */
  private static final int MAX_DEPTH = 8;

  private SecretText() {}

  static boolean isSecret(String name) {
    return SECRET_VARIABLE.matcher(EarlyConfig.variable(name)).matches();
  }

  /**
   * Replaces each {@code ${NAME}} that names a variable that is set, and keeps all other text. A
   * generated password does not name one by chance.
   */
  static String resolve(String typed, Function<String, Optional<String>> variables) {
    return resolve(typed, variables, /* useDefaults= */ false, MAX_DEPTH);
  }

  /** In a URL, {@code ${NAME:default}} is an expression even if the variable is not set. */
  static String resolveUrl(String typed, Function<String, Optional<String>> variables) {
    return resolve(typed, variables, /* useDefaults= */ true, MAX_DEPTH);
  }

  private static String resolve(
      String typed, Function<String, Optional<String>> variables, boolean useDefaults, int depth) {
    if (depth == 0) {
      return typed;
    }
    return REFERENCE
        .matcher(typed)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    Optional.ofNullable(match.group(1))
                        .flatMap(variables)
                        .map(value -> resolve(value, variables, useDefaults, depth - 1))
                        .or(() -> Optional.ofNullable(match.group(2)).filter(text -> useDefaults))
                        .orElse(match.group())));
  }
}
