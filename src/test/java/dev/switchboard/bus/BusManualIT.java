package dev.switchboard.bus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.switchboard.harness.Child;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Shared;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Runs the examples of the bus's pages as they are written, but for the ports. */
class BusManualIT {
  private static String record;

  /** The first fenced block of the page that holds this text. */
  private static String block(String page, String holding) throws IOException {
    return Pattern.compile("(?s)```\\w*\n(.*?)```")
        .matcher(Files.readString(Path.of("docs", page)))
        .results()
        .map(block -> block.group(1))
        .filter(block -> block.contains(holding))
        .findFirst()
        .orElseThrow()
        .replace("127.0.0.1:8080", "127.0.0.1:" + Shared.NODE.port)
        .replace("127.0.0.1:9092", Shared.NODE.kafka())
        .replace("target/quarkus-app", Node.JAR.getParent().toString());
  }

  private static Child start(String script) {
    return new Child(
        List.of("bash", "-ec", script),
        Map.of("PATH", Path.of(Child.JAVA).getParent() + ":" + System.getenv("PATH")),
        Shared.NODE.folder);
  }

  private static String run(String script) {
    Child child = start(script);
    assertThat(child.awaitExit()).as(child::output).isZero();
    return child.output();
  }

  @BeforeAll
  static void registerAndEmit() throws IOException {
    String emitted = run(block("bus.md", "api()")).lines().toList().get(1);
    assertThat(Shared.KAFKA.settled(each -> each.topic().equals("heimdall.sub.orders"))).hasSize(1);
    record = "orders.1042.paid {\"id\":" + Json.read(emitted).at("/events/0/id");
  }

  @Test
  void theJavaConsumerPrintsTheEvent() throws IOException {
    Files.writeString(
        Shared.NODE.folder.resolve("Orders.java"), block("consuming.md", "class Orders"));

    try (Child consumer = start("exec " + block("consuming.md", "java -cp"))) {
      consumer.awaitOutput(record);
    }
  }

  @Test
  void kcatPrintsTheEvent() throws IOException {
    assumeTrue(start("command -v kcat").awaitExit() == 0, "kcat is not installed");

    String printed = run(block("consuming.md", "kcat -b"));

    assertThat(printed).startsWith(record);
    assertThat(printed.replaceAll("(\"(?:id|time)\":\")[^\"]*", "$1…"))
        .isEqualTo(block("consuming.md", "orders.1042.paid {"));
  }

  @Test
  void matchGivesTheReasonShown() throws IOException {
    String api = block("bus.md", "api()").lines().findFirst().orElseThrow();

    String answer = run(api + "\n" + block("bus.md", "POST /match"));

    assertThat(Json.read(answer).path("others"))
        .contains(Json.read(block("bus.md", "more_others")).at("/others/0"));
  }

  @Test
  void interpolationGivesTheResultShown() throws IOException {
    assertThat(Json.read(run(block("interpolation.md", "curl"))))
        .isEqualTo(Json.read(block("interpolation.md", "\"result\"")));
  }
}
