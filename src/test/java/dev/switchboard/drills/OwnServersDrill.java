package dev.switchboard.drills;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.faults.Customers;
import dev.switchboard.harness.Broker;
import dev.switchboard.harness.Child;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.DebianPostgres;
import dev.switchboard.harness.FreePort;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.harness.Wire;
import dev.switchboard.platform.concurrent.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Debian's PostgreSQL, PgBouncer and a broker that requires SASL; and restoring from backups. */
class OwnServersDrill {
  private static final String ANN = "27820000001";
  private static DebianPostgres server;
  private static Broker broker;

  private final List<AutoCloseable> opened = new ArrayList<>();

  @BeforeAll
  static void start() throws IOException {
    Assumptions.assumeTrue(DebianPostgres.isInstalled(), "needs Debian's postgresql and pgbouncer");
    broker = new Broker("SASL_PLAINTEXT");
    server = new DebianPostgres();
    broker.ready();
  }

  @AfterAll
  static void stop() throws IOException {
    if (server != null) {
      server.close();
      broker.close();
    }
  }

  @AfterEach
  void closeAll() throws Exception {
    Collections.reverse(opened);
    for (AutoCloseable one : opened) {
      one.close();
    }
  }

  private <T extends AutoCloseable> T open(T resource) {
    opened.add(resource);
    return resource;
  }

  private Node launch(Postgres postgres, String kafkaPassword) {
    Map<String, String> settings = Node.onOwnServers(postgres, broker.forNodes());
    settings.put("KAFKA_SECURITY_PROTOCOL", "SASL_PLAINTEXT");
    settings.put("KAFKA_SASL_MECHANISM", "SCRAM-SHA-512");
    settings.put(
        "KAFKA_SASL_JAAS_CONFIG",
        "org.apache.kafka.common.security.scram.ScramLoginModule required username=\"%s\" password=\"%s\";"
            .formatted(Broker.USER, kafkaPassword));
    return open(Node.launch(Scratch.folder(), settings));
  }

  private Consumed consumer(Postgres postgres) {
    return open(new Consumed(broker.forTests(), () -> postgres));
  }

  private void takeMixedLoad(Postgres postgres, Node... nodes) {
    try (Customers customers =
        new Customers(Stream.of(nodes).map(Node::ready).map(Node::http).toList(), 1)) {
      customers.awaitMore(1_500);
      customers.expectPromisesKept(consumer(postgres), postgres);
    }
    for (Node node : nodes) {
      assertThat(node.http().metric("switchboard_parked_messages")).isZero();
      assertThat(node.output()).doesNotContain("ERROR", "prepared statement");
    }
  }

  @Test
  void twoNodesTakeMixedLoadThroughPgBouncerInTransactionMode() throws IOException {
    Postgres direct = server.createDatabase("pooled");
    int port = FreePort.next();
    open(server.startPgBouncer(port));
    Postgres pooled = DebianPostgres.at(port, "pooled?prepareThreshold=0");

    takeMixedLoad(direct, launch(pooled, Broker.PASSWORD), launch(pooled, Broker.PASSWORD));
  }

  @Test
  void aDumpIsRestoredAndServedWithWhatKafkaHadRefused() {
    Postgres original = server.createDatabase("original");
    Node node = launch(original, Broker.PASSWORD);
    takeMixedLoad(original, node);
    node.close();

    Node lockedOut = launch(original, "wrong-hunter2").ready();
    Stock stock = Stock.put(lockedOut);
    lockedOut.awaitOutput("Authentication failed");
    Wait.until(
        "the backlog to show", () -> lockedOut.http().metric("switchboard_outbox_age_seconds") > 0);
    assertThat(lockedOut.http().metric("switchboard_outbox_records")).isEqualTo(2);
    assertThat(lockedOut.output()).doesNotContain("hunter2");
    server.run("pg_dump", "--format=custom", "--file=switchboard.dump", "original");
    lockedOut.kill();

    Postgres restored = server.createDatabase("restored");
    server.run(
        "pg_restore", "--no-owner", "--exit-on-error", "--dbname=restored", "switchboard.dump");
    stock.expectOn(launch(restored, Broker.PASSWORD).ready(), consumer(restored));
  }

  @Test
  void aCopyOfAStoppedDataFolderIsServedElsewhere() throws IOException {
    Node original = open(Node.launch(Scratch.folder(), Map.of())).ready();
    Stock stock = Stock.put(original);
    original.close();

    Path elsewhere = Scratch.folder();
    assertThat(
            new Child(
                    List.of("cp", "-a", original.folder.resolve("data").toString(), "data"),
                    Map.of(),
                    elsewhere)
                .awaitExit())
        .isZero();
    FileUtils.deleteDirectory(original.folder.resolve("data").toFile());

    Node copy = open(Node.launch(elsewhere, Map.of())).ready();
    stock.expectOn(copy, open(new Consumed(copy)));
  }

  @Test
  void thePoolOutlivesASilentServerAndNoHalfSentStatementHoldsALock() throws Exception {
    Postgres direct = server.createDatabase("stalled");
    Wire wire = open(new Wire(server.port));
    Node node = launch(DebianPostgres.at(wire.port, "stalled"), Broker.PASSWORD).ready();
    WhatsAppNumber number =
        new WhatsAppNumber(node.http(), consumer(direct), "stalled", "1", "secret").save();
    number.receive(Meta.text(ANN, "before"));

    wire.stallAfter(0);
    node.http().get("/profiles").expect(503);
    assertThat(node.http().metric("switchboard_outbox_records")).isNaN();
    Wait.until(
        "the node to turn unready",
        () ->
            Http.send(node.http().anonymous("/q/health/ready").timeout(Duration.ofSeconds(30)))
                    .status()
                == 503);
    Http.send(node.http().anonymous("/q/health/live")).expect(200);
    wire.cut();
    wire.resume();
    Wait.until(
        "new connections",
        () ->
            number.postValue(Meta.list("messages", Meta.text("27820000002", "again"))).status()
                == 200);
    assertThat(node.http().metric("agroal_max_used_count")).isLessThanOrEqualTo(20);

    // This connection acts as a node that locks a conversation and freezes in its next statement.
    Wire frozen = new Wire(server.port);
    try (Connection other =
            DebianPostgres.at(frozen.port, "stalled?ApplicationName=switchboard").connect();
        frozen) {
      other.setAutoCommit(false);
      other.createStatement().execute("select from conversation for update");
      PreparedStatement large = other.prepareStatement("select length(?)");
      large.setString(1, "x".repeat(100_000));
      frozen.stallAfter(50_000);
      Threads.named("frozen").newThread(new FutureTask<Boolean>(large::execute)).start();

      // A request waits for a lock for 15 seconds.
      number.receive(Meta.text(ANN, "after"));
      node.awaitOutput("stalled in mid-statement");
    }
  }

  /** Stores one item of each kind that a backup must hold. */
  private record Stock(String name, String message, String file) {
    static Stock put(Node node) {
      WhatsAppNumber number = numberOn(node, null, "stock-" + UUID.randomUUID()).save();
      number.stubSession(ANN, "ORDER");
      String message = Meta.text(ANN, "before");
      number.receive(message);
      number.nextReply(ANN, "SURVEY");
      return new Stock(
          number.name(),
          message,
          Uploads.upload(node.http(), "a", "image/png", Uploads.noise(600_000))
              .expect(201)
              .at("/fileuuid"));
    }

    void expectOn(Node node, Consumed kafka) {
      WhatsAppNumber number = numberOn(node, kafka, name);
      number.postValue(Meta.list("messages", message)).expectReceipt(0, 1, 0);
      number.receive(Meta.text(ANN, "after"), Meta.text(ANN, "later"));
      assertThat(
              number.actions().stream()
                  .map(
                      action ->
                          action.sequence() + " " + action.at("/message") + " " + action.key())
                  .distinct())
          .containsExactly("1 before ORDER", "2 after SURVEY", "3 later ORDER");
      assertThat(number.log("")).hasSize(3);
      assertThat(node.http().get("/files/" + file).expect(200).response().body())
          .isEqualTo(Uploads.noise(600_000));
    }

    private static WhatsAppNumber numberOn(Node node, @Nullable Consumed kafka, String name) {
      return new WhatsAppNumber(node.http(), kafka, name, "1", "secret");
    }
  }
}
