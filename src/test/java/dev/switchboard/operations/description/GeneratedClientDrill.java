package dev.switchboard.operations.description;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Child;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Shared;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Generates a Java client from a running node's description, builds it and uses it. */
class GeneratedClientDrill {
  /** The Maven profile {@code drills} copies the generator here. */
  private static final Path GENERATOR = Child.BUILD.resolve("tools/openapi-generator-cli.jar");

  /** It compiles only against the generated client, so its name hides it from the Java tools. */
  private static final Path PROGRAM =
      Path.of("src/test/resources/generated-client/UseClient.java.txt").toAbsolutePath();

  private final Path folder = Scratch.folder();

  @Test
  void makesAProfileANotificationAndAnEmit() throws Exception {
    String name = Shared.uniqueName("generated");
    String description = Shared.NODE.url() + "/q/openapi";

    run(
        Child.JAVA,
        "-jar",
        GENERATOR.toString(),
        "generate",
        "--input-spec=" + description,
        "--generator-name=java",
        "--library=native");
    run("mvn", "-B", "-q", "compile", "dependency:build-classpath", "-Dmdep.outputFile=libraries");
    String classPath =
        "target/classes" + File.pathSeparator + Files.readString(folder.resolve("libraries"));
    String output = run(Child.JAVA, "--source", "17", "-cp", classPath, PROGRAM.toString(), name);

    List<Published> emitted = Shared.KAFKA.settled(record -> record.path().equals(name + ".paid"));
    assertThat(emitted).extracting(record -> record.at("/data/total")).containsExactly("250");
    assertThat(output.lines())
        .contains(
            "profile has [webhook_secret] and commands true",
            "notified Hello Ann",
            "session of ORDER-1",
            "emitted " + emitted.get(0).at("/id"),
            "logged for demo");
    assertThat(output).contains("EmailProfile", "TelegramProfile", "WhatsAppProfile");
  }

  private String run(String... command) throws Exception {
    try (Child child =
        new Child(List.of(command), Map.of("API_KEY", Shared.NODE.apiKey()), folder)) {
      child.handle().onExit().get(5, TimeUnit.MINUTES);
      assertThat(child.awaitExit()).as(child::output).isZero();
      return child.output();
    }
  }
}
