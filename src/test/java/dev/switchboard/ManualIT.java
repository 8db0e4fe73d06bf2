package dev.switchboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.harness.Child;
import dev.switchboard.harness.DeclaredSettings;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the README and the settings page true. */
class ManualIT {
  private static String read(String file) throws IOException {
    return Files.readString(Path.of(file));
  }

  /** The lines of the fenced block that holds this text. */
  private static List<String> block(String holding) throws IOException {
    return Pattern.compile("(?s)```\\w*\n(.*?)```")
        .matcher(read("README.md"))
        .results()
        .map(block -> block.group(1))
        .filter(block -> block.contains(holding))
        .findFirst()
        .orElseThrow()
        .lines()
        .toList();
  }

  private static String onSharedNode(String line) {
    return line.replace("127.0.0.1:8080", "127.0.0.1:" + Shared.NODE.port)
        .replace("target/quarkus-app/quarkus-run.jar", Node.JAR.toString());
  }

  @Test
  void theReadmeShowsWhatTheDemoPrints() throws IOException {
    assertThat(Shared.NODE.output().lines().map(String::stripTrailing).toList())
        .containsSubsequence(block("read back from Kafka"));
  }

  @Test
  void thePastedLinesSendAMessageAndReadItBack() throws IOException {
    List<String> lines =
        Stream.of(block("SIGNATURE="), block("--consume"))
            .flatMap(List::stream)
            .filter(line -> !line.isBlank() && !line.startsWith("#"))
            .map(ManualIT::onSharedNode)
            .toList();
    assertThat(Shared.NODE.output()).contains(lines);

    Child sender =
        new Child(
            List.of("bash", "-ec", String.join("\n", lines.subList(0, lines.size() - 1))),
            Map.of(),
            Shared.NODE.folder);
    assertThat(sender.awaitExit()).isZero();
    assertThat(sender.output()).contains("\"accepted\":1", "\"text\":\"Hello\"");

    String id = Shared.HTTP.get("/messages?limit=1").at("/items/0/id");
    Map<String, String> environment =
        Map.of(
            "KAFKA_BOOTSTRAP_SERVERS",
            Shared.NODE.kafka(),
            "PATH",
            Path.of(Child.JAVA).getParent() + ":" + System.getenv("PATH"));
    try (Child consumer =
        new Child(
            List.of("bash", "-ec", "exec " + lines.get(lines.size() - 1)),
            environment,
            Shared.NODE.folder)) {
      consumer.awaitOutput(id);
    }
  }

  @Test
  void theSettingsPageNamesEverySettingAndNoOther() throws IOException {
    Stream<String> withDefaults = DeclaredSettings.withDefaults().stream();
    Set<String> settings =
        Stream.concat(withDefaults, Stream.of(EarlyConfig.API_KEY, EarlyConfig.SECRET_KEY))
            .map(EarlyConfig::variable)
            .collect(Collectors.toSet());
    assertThat(
            Pattern.compile("SWITCHBOARD_[A-Z0-9_]+")
                .matcher(read("docs/settings.md"))
                .results()
                .map(found -> found.group())
                .distinct())
        .containsExactlyInAnyOrderElementsOf(settings);
  }
}
