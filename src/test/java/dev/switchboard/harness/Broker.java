package dev.switchboard.harness;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/**
 * A Kafka broker in a process of its own. Nodes reach it through a {@link Wire}, with SASL if asked
 * for. The test's own consumer uses a separate plaintext listener.
 */
public final class Broker implements AutoCloseable {
  public static final String USER = "switchboard";
  public static final String PASSWORD = "kafka-hunter2";

  public final Wire wire;
  private final Path folder = Scratch.folder();
  private final int plainPort = FreePort.next();
  private final String settings;
  private volatile Child process;

  public static void main(String[] settings) throws Exception {
    Properties properties = new Properties();
    properties.load(new StringReader(settings[0]));
    System.setProperty(
        "org.apache.kafka.sasl.oauthbearer.allowed.urls",
        properties.getProperty("sasl.oauthbearer.jwks.endpoint.url", ""));
    if (!Files.exists(Path.of("log"))) {
      new Formatter()
          .setNodeId(1)
          .setClusterId(Uuid.randomUuid().toString())
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.latestProduction())
          .setScramArguments(List.of("SCRAM-SHA-512=[name=" + USER + ",password=" + PASSWORD + "]"))
          .setMetadataLogDirectory("log")
          .addDirectory("log")
          .run();
    }
    new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM).startup();
    System.out.println("Kafka is ready");
    Thread.currentThread().join();
  }

  /** Returns before the broker is ready. */
  public Broker(String securityProtocol) {
    this(securityProtocol, "");
  }

  /** The further settings are lines of a properties file, and override the usual ones. */
  public Broker(String securityProtocol, String furtherSettings) {
    int nodesPort = FreePort.next();
    int controllerPort = FreePort.next();
    wire = new Wire(nodesPort);
    settings =
        """
        node.id=1
        process.roles=broker,controller
        log.dirs=log
        listeners=NODES://127.0.0.1:%1$d,PLAIN://127.0.0.1:%3$d,CONTROLLER://127.0.0.1:%4$d
        advertised.listeners=NODES://127.0.0.1:%2$d,PLAIN://127.0.0.1:%3$d
        listener.security.protocol.map=NODES:%5$s,PLAIN:PLAINTEXT,CONTROLLER:PLAINTEXT
        inter.broker.listener.name=PLAIN
        controller.listener.names=CONTROLLER
        controller.quorum.voters=1@127.0.0.1:%4$d
        sasl.enabled.mechanisms=SCRAM-SHA-512
        listener.name.nodes.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
        auto.create.topics.enable=false
        log.cleaner.dedupe.buffer.size=4194304
        broker.heartbeat.interval.ms=500
        broker.session.timeout.ms=3000
        """
                .formatted(nodesPort, wire.port, plainPort, controllerPort, securityProtocol)
            + furtherSettings;
    start();
    Scratch.closeAtExit(this);
  }

  public Broker start() {
    List<String> command = new ArrayList<>(List.of(Child.JAVA, "-Xmx512m"));
    command.addAll(Node.QUICK_START);
    command.addAll(
        List.of(
            "-Djava.util.logging.manager=org.jboss.logmanager.LogManager",
            "-cp",
            System.getProperty("java.class.path"),
            Broker.class.getName(),
            settings));
    process = new Child(command, Map.of(), folder);
    return this;
  }

  public Broker ready() {
    process.awaitOutput("Kafka is ready");
    return this;
  }

  public Child process() {
    return process;
  }

  public String forNodes() {
    return "127.0.0.1:" + wire.port;
  }

  public String forTests() {
    return "127.0.0.1:" + plainPort;
  }

  @Override
  public void close() throws IOException {
    process.kill();
    wire.close();
  }
}
