package dev.switchboard.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.app.embedded.DataFolder;
import dev.switchboard.app.embedded.EmbeddedPostgres;
import dev.switchboard.harness.Broker;
import dev.switchboard.harness.Child;
import dev.switchboard.harness.FreePort;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.Wire;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Runs several nodes on one PostgreSQL and one broker. It injects faults, and repairs each one. */
final class Cluster implements AutoCloseable {
  final Broker kafka = new Broker("PLAINTEXT");
  private final DataFolder data = DataFolder.claim(Scratch.folder());
  private final int postgresPort = FreePort.next();
  private final Wire postgresWire = new Wire(postgresPort, Cluster::commitsOfInserts);
  private final List<Node> nodes = new CopyOnWriteArrayList<>();
  private final Set<Integer> victims = new HashSet<>();
  private final Object postgresTurn = new Object();
  private final Object kafkaTurn = new Object();
  private final AtomicInteger starting = new AtomicInteger();
  private volatile EmbeddedPostgres postgres;

  enum Fault {
    KILL_NODE,
    STOP_NODE,
    PAUSE_NODE,
    FREEZE_NODE,
    RESTART_POSTGRES,
    CRASH_POSTGRES,
    CUT_POSTGRES,
    LOSE_COMMIT_ANSWERS,
    KILL_KAFKA,
    FREEZE_KAFKA,
    LOSE_KAFKA_ANSWERS
  }

  Cluster(int size) {
    Scratch.closeAtExit(this);
    startPostgres();
    Map<String, String> settings =
        Node.onOwnServers(
            new Postgres(
                "jdbc:postgresql://127.0.0.1:" + postgresWire.port + "/postgres",
                postgres.password()),
            kafka.forNodes());
    // The nodes start together, so that they also race to migrate the database.
    IntStream.range(0, size).forEach(i -> nodes.add(Node.launch(Scratch.folder(), settings)));
    nodes.forEach(Node::ready);
    kafka.ready();
  }

  List<Http> doors() {
    return nodes.stream().map(Node::http).toList();
  }

  Postgres postgres() {
    return new Postgres(postgres.jdbcUrl(), postgres.password());
  }

  boolean isStartingAJvm() {
    return starting.get() > 0;
  }

  void expectEveryNodeAlive() {
    nodes.forEach(node -> assertThat(node.handle().isAlive()).as(node::output).isTrue());
  }

  void suffer(Fault fault, Random random) throws Exception {
    switch (fault) {
      case KILL_NODE, STOP_NODE, PAUSE_NODE, FREEZE_NODE -> sufferOnNode(fault, random);
      case KILL_KAFKA, FREEZE_KAFKA, LOSE_KAFKA_ANSWERS -> sufferOnKafka(fault, random);
      default -> sufferOnPostgres(fault, random);
    }
  }

  /** Kills a node, tells the listener, and returns when another has taken its place. */
  void killNode(Random random, Runnable onDeath) {
    int victim = random.nextInt(nodes.size());
    nodes.get(victim).kill();
    onDeath.run();
    replace(victim);
  }

  private void sufferOnNode(Fault fault, Random random) throws InterruptedException {
    int victim = pickVictim(random);
    Node node = nodes.get(victim);
    assertThat(node.handle().isAlive()).as(node::output).isTrue();
    switch (fault) {
      case PAUSE_NODE -> freeze(node, 500 + random.nextInt(5_000));
      // This freeze outlasts the node's transactions and leases.
      case FREEZE_NODE -> freeze(node, 11_000 + random.nextInt(4_000));
      case KILL_NODE -> {
        node.kill();
        replace(victim);
      }
      default -> {
        node.close();
        replace(victim);
      }
    }
    synchronized (victims) {
      victims.remove(victim);
      victims.notifyAll();
    }
  }

  /** One node is always spared. */
  private int pickVictim(Random random) throws InterruptedException {
    synchronized (victims) {
      while (victims.size() >= Math.max(1, nodes.size() - 1)) {
        victims.wait();
      }
      int victim = random.nextInt(nodes.size());
      while (!victims.add(victim)) {
        victim = (victim + 1) % nodes.size();
      }
      return victim;
    }
  }

  /** A node that loses PostgreSQL while it starts exits, and its supervisor starts it again. */
  private void replace(int index) {
    for (int attempt = 1; ; attempt++) {
      Node node = Node.launch(Scratch.folder(), nodes.get(index).settings());
      nodes.set(index, node);
      starting.incrementAndGet();
      try {
        node.ready();
        return;
      } catch (AssertionError exited) {
        if (attempt == 4) {
          throw exited;
        }
      } finally {
        starting.decrementAndGet();
      }
    }
  }

  private void sufferOnKafka(Fault fault, Random random) throws InterruptedException {
    synchronized (kafkaTurn) {
      switch (fault) {
        case FREEZE_KAFKA -> freeze(kafka.process(), 1_000 + random.nextInt(7_000));
        case LOSE_KAFKA_ANSWERS -> kafka.wire.loseAnswers(3 + random.nextInt(8));
        default -> {
          kafka.process().kill();
          starting.incrementAndGet();
          kafka.start().ready();
          starting.decrementAndGet();
        }
      }
    }
  }

  private void sufferOnPostgres(Fault fault, Random random) throws IOException, SQLException {
    synchronized (postgresTurn) {
      switch (fault) {
        case CUT_POSTGRES -> postgresWire.cut();
        case LOSE_COMMIT_ANSWERS -> postgresWire.loseAnswers(5 + random.nextInt(10));
        case CRASH_POSTGRES -> crashPostgres();
        default -> {
          postgres.close();
          startPostgres();
        }
      }
    }
  }

  /** When one backend is killed, the server drops all the others and recovers from its log. */
  private void crashPostgres() throws SQLException {
    try (Connection own = postgres().connect();
        ResultSet backend = own.createStatement().executeQuery("select pg_backend_pid()");
        Connection witness = postgres().connect()) {
      backend.next();
      ProcessHandle.of(backend.getLong(1)).orElseThrow().destroyForcibly();
      Wait.until("the crash", () -> !witness.isValid(5));
    }
    Wait.withTimeout().ignoreExceptions().until(() -> !postgres().column("select 1").isEmpty());
  }

  private void startPostgres() {
    postgres = new EmbeddedPostgres(data, postgresPort);
    postgres.start();
  }

  private static void freeze(Child process, int millis) throws InterruptedException {
    process.signal("STOP");
    try {
      Thread.sleep(millis);
    } finally {
      process.signal("CONT");
    }
  }

  /** Selects PostgreSQL's answer to the commit of a transaction that inserted rows. */
  private static Predicate<String> commitsOfInserts() {
    AtomicBoolean inserted = new AtomicBoolean();
    return answer -> {
      if (answer.contains("INSERT 0 ")) {
        inserted.set(true);
      }
      return answer.contains("COMMIT\0") && inserted.getAndSet(false);
    };
  }

  @Override
  public void close() throws IOException {
    nodes.forEach(Node::kill);
    kafka.close();
    postgresWire.close();
    postgres.close();
  }
}
