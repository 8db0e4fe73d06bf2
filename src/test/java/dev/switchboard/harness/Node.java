package dev.switchboard.harness;

import dev.switchboard.app.embedded.EmbeddedPostgres;
import dev.switchboard.app.startup.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The built jar, run as a user runs it, in a 512 MB heap. */
public final class Node extends Child {
  public static final Path JAR = BUILD.resolve("quarkus-app/quarkus-run.jar");

  /** Tests are short, so the optimising compiler would only compete with them. */
  public static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  public final Path folder;
  public final int port;
  private final Map<String, String> settings;

  private Node(List<String> command, Map<String, String> settings, Path folder) {
    super(command, settings, folder);
    this.folder = folder;
    this.settings = settings;
    this.port = Integer.parseInt(settings.get("QUARKUS_HTTP_PORT"));
  }

  /** Starts a node in this folder, with its data in {@code data}. It gets free ports by default. */
  public static Node launch(Path folder, Map<String, String> settings, String... arguments) {
    return launch(List.of(), QUICK_START, JAR, folder, settings, arguments);
  }

  public static Node launch(
      List<String> wrapper,
      List<String> jvmOptions,
      Path jar,
      Path folder,
      Map<String, String> given,
      String... arguments) {
    Map<String, String> settings = new HashMap<>(given);
    settings.putIfAbsent("QUARKUS_HTTP_HOST", Ports.LOOPBACK);
    settings.putIfAbsent("QUARKUS_HTTP_PORT", Integer.toString(FreePort.next()));
    settings.putIfAbsent("SWITCHBOARD_EMBEDDED_KAFKA_PORT", Integer.toString(FreePort.next()));
    List<String> command = new ArrayList<>(wrapper);
    command.addAll(List.of(JAVA, "-Xmx512m", "-XX:+ExitOnOutOfMemoryError"));
    command.addAll(jvmOptions);
    command.addAll(List.of("-jar", jar.toString()));
    command.addAll(List.of(arguments));
    return new Node(command, settings, folder);
  }

  /** The settings of a node on these servers. */
  public static Map<String, String> onOwnServers(Postgres postgres, String kafka) {
    return new HashMap<>(
        Map.of(
            "QUARKUS_DATASOURCE_JDBC_URL",
            postgres.url(),
            "QUARKUS_DATASOURCE_USERNAME",
            EmbeddedPostgres.USER,
            "QUARKUS_DATASOURCE_PASSWORD",
            postgres.password(),
            "KAFKA_BOOTSTRAP_SERVERS",
            kafka,
            "SWITCHBOARD_API_KEY",
            "api-key-".repeat(4),
            "SWITCHBOARD_SECRET_KEY",
            "secret-key-".repeat(3)));
  }

  public Node ready() {
    awaitOutput("Switchboard is ready");
    return this;
  }

  /** Returns the settings, with which a new node can take this one's place. */
  public Map<String, String> settings() {
    return settings;
  }

  public String url() {
    return "http://127.0.0.1:" + port;
  }

  public Http http() {
    return new Http(url(), apiKey());
  }

  public String apiKey() {
    return settings.containsKey("SWITCHBOARD_API_KEY")
        ? settings.get("SWITCHBOARD_API_KEY")
        : dataFile("api-key").strip();
  }

  public String kafka() {
    return settings.getOrDefault(
        "KAFKA_BOOTSTRAP_SERVERS", "127.0.0.1:" + settings.get("SWITCHBOARD_EMBEDDED_KAFKA_PORT"));
  }

  public Postgres postgres() {
    if (settings.containsKey("QUARKUS_DATASOURCE_JDBC_URL")) {
      return new Postgres(
          settings.get("QUARKUS_DATASOURCE_JDBC_URL"), settings.get("QUARKUS_DATASOURCE_PASSWORD"));
    }
    String postgresPort = dataFile("postgres/data/postmaster.pid").lines().toList().get(3);
    return new Postgres(
        "jdbc:postgresql://127.0.0.1:" + postgresPort + "/postgres",
        dataFile("postgres-password").strip());
  }

  public String dataFile(String name) {
    try {
      return Files.readString(folder.resolve("data").resolve(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
