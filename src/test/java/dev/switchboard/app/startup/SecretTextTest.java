package dev.switchboard.app.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretTextTest {
  private static final Map<String, String> VARIABLES =
      Map.of("SET", "a$$b\\c", "CHAIN", "<${SET}>", "LOOP", "${LOOP}", "_", "/usr/bin/java");

  private static String resolve(String typed) {
    return SecretText.resolve(typed, name -> Optional.ofNullable(VARIABLES.get(name)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a$$b",
        "a\\$b",
        "a\\b\\",
        "${",
        "$",
        "${}",
        "${UNSET}",
        "${UNSET:b}",
        "${a::b}",
        "${_}",
        "$${SET}",
        "\\${SET}",
        "$SET",
        "${SET",
        "${LOOP}"
      })
  void textThatNamesNoVariableStaysAsTyped(String typed) {
    assertThat(resolve(typed)).isEqualTo(typed);
  }

  @Test
  void aVariableThatIsSetIsFilledInAsItWasTyped() {
    assertThat(resolve("password=\"${SET}\";")).isEqualTo("password=\"a$$b\\c\";");
    assertThat(resolve("${SET:default}")).isEqualTo("a$$b\\c");
    assertThat(resolve("$$${CHAIN}")).isEqualTo("$$<a$$b\\c>");
  }

  @Test
  void aUrlTakesTheDefaultOfAVariableThatIsNotSet() {
    assertThat(
            SecretText.resolveUrl("/db?schema=${UNSET:app}&a=${UNSET}", name -> Optional.empty()))
        .isEqualTo("/db?schema=app&a=${UNSET}");
  }

  @Test
  void everySettingThatKafkaTreatsAsAPasswordIsASecretExceptForCertificates() {
    assertThat(ProducerConfig.configDef().configKeys().values())
        .filteredOn(key -> key.type == ConfigDef.Type.PASSWORD && !key.name.contains("certificate"))
        .isNotEmpty()
        .allMatch(key -> SecretText.isSecret("kafka." + key.name));
    assertThat(SecretText.isSecret("kafka.bootstrap.servers")).isFalse();
  }

  @Test
  void aDotEnvFileKeepsBackslashesAndLeavesContinuedLinesToQuarkus() {
    DotEnvFile file =
        new DotEnvFile(
            """
            # A comment may end in a backslash \\
            ONE = a\\b\\\\c=d\r
            LONG=first
            LONG=module required \\
              password="x";
            LAST=ends\\
            """);
    assertThat(file.find("one")).hasValue("a\\b\\\\c=d");
    assertThat(file.find("long")).isEmpty();
    assertThat(file.find("password")).isEmpty();
    assertThat(file.find("last")).hasValue("ends\\");
  }

  @ParameterizedTest
  @ValueSource(strings = {"A=1\nB=hunter2\\user", "A=1\nB=hunter2\\\nKAFKA_CLIENT_ID=3"})
  void aDotEnvLineThatQuarkusCannotReadIsNamedButNotQuoted(String text) {
    assertThatThrownBy(() -> new DotEnvFile(text))
        .hasMessageContaining("Line 2 of .env")
        .hasMessageNotContaining("hunter2");
  }
}
