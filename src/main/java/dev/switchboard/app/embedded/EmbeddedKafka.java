package dev.switchboard.app.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.app.startup.Ports;
import dev.switchboard.app.startup.StartupFailure;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.jspecify.annotations.Nullable;

/** Runs a Kafka broker in this process, on loopback, with its log in the data folder. */
public final class EmbeddedKafka implements AutoCloseable {
  private static final int NODE_ID = 1;
  private static final String CONTROLLER = "CONTROLLER";

  /** The loggers are held here, because one that is garbage-collected loses its level. */
  private static final List<Logger> LOGGERS =
      Stream.of("kafka", "org.apache.kafka", "state.change.logger").map(Logger::getLogger).toList();

  private static final String SETTINGS =
      """
      process.roles=broker,controller
      listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      auto.create.topics.enable=false
      offsets.topic.replication.factor=1
      offsets.topic.num.partitions=4
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      share.coordinator.state.topic.replication.factor=1
      share.coordinator.state.topic.min.isr=1
      group.initial.rebalance.delay.ms=0
      # Flush every record: this broker has no replica, and the outbox deletes what Kafka acknowledges.
      log.flush.interval.messages=1
      # The default takes 128 MB of the heap.
      log.cleaner.dedupe.buffer.size=4194304
      # After a crash, the broker's old session must time out before it can register again.
      broker.heartbeat.interval.ms=1000
      broker.session.timeout.ms=6000
      num.network.threads=2
      num.io.threads=4
      """;

  private final DataFolder data;
  private final int port;
  private @Nullable KafkaRaftServer server;
  private boolean closed;

  public EmbeddedKafka(DataFolder data, int port) {
    this.data = data;
    this.port = port;
  }

  public String address() {
    return Ports.LOOPBACK + ":" + port;
  }

  public synchronized void start() {
    if (closed) {
      return;
    }
    LOGGERS.forEach(logger -> logger.setLevel(Level.SEVERE));
    try {
      Path folder = data.resolve("kafka");
      if (!Files.isDirectory(folder)) {
        format(folder);
      }
      KafkaRaftServer starting =
          new KafkaRaftServer(KafkaConfig.fromProps(settings(folder), false), Time.SYSTEM);
      server = starting;
      starting.startup();
    } catch (Exception e) {
      throw new StartupFailure(
          "The embedded Kafka did not start ("
              + StartupFailure.describe(e)
              + "); check "
              + data.resolve("kafka")
              + ", or set KAFKA_BOOTSTRAP_SERVERS to a cluster of your own.",
          e);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (server != null) {
      server.shutdown();
      server.awaitShutdown();
    }
  }

  private Properties settings(Path folder) throws IOException {
    String controller = Ports.LOOPBACK + ":" + Ports.free();
    Properties settings = new Properties();
    settings.load(new StringReader(SETTINGS));
    settings.put("node.id", Integer.toString(NODE_ID));
    settings.put("log.dirs", folder.toString());
    settings.put("listeners", "PLAINTEXT://" + address() + "," + CONTROLLER + "://" + controller);
    settings.put("advertised.listeners", "PLAINTEXT://" + address());
    settings.put("controller.listener.names", CONTROLLER);
    settings.put("controller.quorum.voters", NODE_ID + "@" + controller);
    return settings;
  }

  private void format(Path folder) throws Exception {
    FileUtils.deleteDirectory(data.resolve("kafka.new").toFile());
    Path temporary = data.privateFolder("kafka.new");
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        .setNodeId(NODE_ID)
        .setClusterId(Uuid.randomUuid().toString())
        .setControllerListenerName(CONTROLLER)
        .setReleaseVersion(MetadataVersion.latestProduction())
        .setMetadataLogDirectory(temporary.toString())
        .addDirectory(temporary.toString())
        .run();
    DataFolder.moveDurably(temporary, folder);
  }
}
