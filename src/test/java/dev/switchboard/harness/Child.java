package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A process that a test has started, with its output in a file. */
public class Child implements AutoCloseable {
  public static final Path BUILD =
      Path.of(System.getProperty("build.folder", "target")).toAbsolutePath();
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private final Process process;
  private final Path log;

  public Child(List<String> command, Map<String, String> environment, Path workingFolder) {
    try {
      log =
          Files.createTempFile(
              Files.createDirectories(BUILD.resolve("process-logs")), "process-", ".log");
      ProcessBuilder builder =
          new ProcessBuilder(command)
              .directory(workingFolder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile());
      builder
          .environment()
          .keySet()
          .removeIf(name -> name.matches("(SWITCHBOARD|QUARKUS|KAFKA|OTEL)_.*|JAVA_TOOL_OPTIONS"));
      builder.environment().putAll(environment);
      process = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void awaitOutput(String text) {
    Wait.withTimeout()
        .alias(text + " in " + log)
        .pollInterval(Duration.ofMillis(100))
        .until(() -> !process.isAlive() || output().contains(text));
    assertThat(output()).contains(text);
  }

  public int awaitExit() {
    Wait.until("the end of the process behind " + log, () -> !process.isAlive());
    return process.exitValue();
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  /** Ends the process with SIGKILL. */
  public void kill() {
    process.destroyForcibly();
    awaitExit();
  }

  /** STOP freezes the process and CONT thaws it. */
  public void signal(String name) {
    assertThat(
            new Child(List.of("sh", "-c", "kill -" + name + " " + process.pid()), Map.of(), BUILD)
                .awaitExit())
        .isZero();
  }

  @Override
  public void close() {
    process.destroy();
    awaitExit();
  }
}
