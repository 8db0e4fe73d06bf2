package dev.switchboard.harness;

import dev.switchboard.app.embedded.DataFolder;
import dev.switchboard.app.embedded.EmbeddedKafka;
import dev.switchboard.app.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A PostgreSQL and a Kafka that are external to the node. A test can stop and start each. */
public final class Servers implements AutoCloseable {
  private final Path folder = Scratch.folder();
  private final DataFolder postgresData = DataFolder.claim(folder.resolve("postgres"));
  private final int postgresPort = FreePort.next();
  private final int kafkaPort = FreePort.next();
  private final List<String> brokerOptions;
  private EmbeddedPostgres postgres;
  private Child kafka;

  /** Runs the broker in a child process. */
  public static void main(String[] folderAndPort) throws InterruptedException {
    EmbeddedKafka broker =
        new EmbeddedKafka(
            DataFolder.claim(Path.of(folderAndPort[0])), Integer.parseInt(folderAndPort[1]));
    Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
    broker.start();
    System.out.println("Kafka is ready");
    Thread.currentThread().join();
  }

  public Servers(List<String> brokerOptions) {
    this.brokerOptions = brokerOptions;
    Scratch.closeAtExit(this);
    startKafka();
    startPostgres();
    kafka.awaitOutput("Kafka is ready");
  }

  public void startPostgres() {
    postgres = new EmbeddedPostgres(postgresData, postgresPort);
    postgres.start();
  }

  public void stopPostgres() throws IOException {
    postgres.close();
  }

  public Postgres postgres() {
    return new Postgres(postgres.jdbcUrl(), postgres.password());
  }

  /** Returns before the broker is ready. */
  public void startKafka() {
    List<String> command =
        new ArrayList<>(
            List.of(
                Child.JAVA,
                "-Xmx1g",
                "-Djava.util.logging.manager=org.jboss.logmanager.LogManager"));
    command.addAll(brokerOptions);
    command.addAll(
        List.of(
            "-cp",
            System.getProperty("java.class.path"),
            Servers.class.getName(),
            kafkaFolder().toString(),
            Integer.toString(kafkaPort)));
    kafka = new Child(command, Map.of(), folder);
  }

  public Path kafkaFolder() {
    return folder.resolve("kafka");
  }

  public Child kafka() {
    return kafka;
  }

  /** A node's settings for these servers. */
  public Map<String, String> settings() {
    return Node.onOwnServers(postgres(), "127.0.0.1:" + kafkaPort);
  }

  @Override
  public void close() throws IOException {
    kafka.kill();
    postgres.close();
  }
}
