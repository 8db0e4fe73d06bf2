package dev.switchboard.drills;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.faults.Customers;
import dev.switchboard.harness.Broker;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.DebianPostgres;
import dev.switchboard.harness.FreePort;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.TcpRelay;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.database.WritableServerDriver;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A primary and its synchronous standby, behind a proxy. */
class FailoverDrill {
  private static final String DATABASE = "failover";

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private DebianPostgres primary;
  private DebianPostgres standby;

  @BeforeEach
  void startServers() throws IOException {
    Assumptions.assumeTrue(DebianPostgres.isInstalled(), "needs Debian's postgresql and pgbouncer");
    primary = open(new DebianPostgres());
    primary.createDatabase(DATABASE);
    standby = open(primary.startSynchronousStandby());
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable one : opened) {
      one.close();
    }
  }

  private <T extends AutoCloseable> T open(T resource) {
    opened.push(resource);
    return resource;
  }

  @Test
  void nodesLeaveAReadOnlyServerAndLoseNothing() throws IOException {
    Broker broker = open(new Broker("PLAINTEXT"));
    Postgres onPrimary = DebianPostgres.at(primary.port, DATABASE);
    Postgres onStandby = DebianPostgres.at(standby.port, DATABASE);
    TcpRelay proxy = open(new TcpRelay(primary.port));
    int bouncerPort = FreePort.next();
    open(primary.startPgBouncer(bouncerPort, proxy.port));

    Node misdirected = launch(onStandby, broker);
    List<Node> nodes =
        List.of(
            launch(DebianPostgres.at(proxy.port, DATABASE + "?ApplicationName=direct"), broker),
            launch(DebianPostgres.at(bouncerPort, DATABASE + "?prepareThreshold=0"), broker));
    nodes.forEach(Node::ready);
    broker.ready();
    number(nodes.get(0)).save();
    Customers customers = open(new Customers(nodes.stream().map(Node::http).toList(), 1));
    customers.awaitMore(50);

    // The address names the standby for a while. Nothing cuts the connections afterwards.
    proxy.pointAt(standby.port);
    proxy.cut();
    nodes.forEach(FailoverDrill::expectRefusals);
    proxy.pointAt(primary.port);
    nodes.forEach(FailoverDrill::awaitWrites);
    awaitNoSession(onStandby, "true");
    customers.awaitMore(50);

    // The primary turns read-only under the open connections.
    String before = onPrimary.column("select now()").get(0);
    primary.set("default_transaction_read_only", "on");
    awaitNoSession(onPrimary, "application_name = 'direct' and backend_start < '" + before + "'");
    nodes.forEach(FailoverDrill::expectRefusals);
    primary.set("default_transaction_read_only", "off");
    nodes.forEach(FailoverDrill::awaitWrites);
    customers.awaitMore(50);

    assertThat(misdirected.awaitExit()).isOne();
    assertThat(misdirected.output().strip())
        .startsWith("Switchboard cannot start: PostgreSQL accepts no writes")
        .hasLineCount(1);

    // The primary fails, and the standby takes its place.
    proxy.pointAt(standby.port);
    primary.crash();
    nodes.forEach(FailoverDrill::awaitUnready);
    standby.promote();
    nodes.forEach(FailoverDrill::awaitWrites);
    customers.awaitMore(50);

    customers.expectPromisesKept(open(new Consumed(broker.forTests(), () -> onStandby)), onStandby);
    for (Node node : nodes) {
      assertThat(node.http().metric("switchboard_parked_messages")).isZero();
      assertThat(node.output()).doesNotContain("ERROR");
    }
  }

  @Test
  void aNewConnectionFindsTheServerThatAcceptsWrites() throws IOException, SQLException {
    String both = "127.0.0.1:%d,127.0.0.1:%d".formatted(standby.port, primary.port);
    assertThat(portBehind(both, "")).isEqualTo(primary.port);
    assertThat(portBehind(both, "?targetServerType=primary")).isEqualTo(primary.port);
    assertThatThrownBy(() -> portBehind(both, "?targetServerType=any"))
        .hasMessageContaining("standby");

    // PgBouncer goes on telling new clients that its server is a standby after the promotion.
    int bouncerPort = FreePort.next();
    open(standby.startPgBouncer(bouncerPort));
    String bouncer = "127.0.0.1:" + bouncerPort;
    assertThatThrownBy(() -> portBehind(bouncer, "?prepareThreshold=0"))
        .hasMessageContaining("standby");
    standby.promote();
    assertThat(portBehind(bouncer, "?prepareThreshold=0")).isEqualTo(standby.port);
    assertThatThrownBy(() -> portBehind(bouncer, "?prepareThreshold=0&targetServerType=primary"))
        .hasMessageContaining("targetServerType");
  }

  private int portBehind(String hosts, String query) throws SQLException {
    Properties login = new Properties();
    login.put("user", "switchboard");
    login.put("password", DebianPostgres.at(primary.port, DATABASE).password());
    String url = "jdbc:postgresql://" + hosts + "/" + DATABASE + query;
    try (Connection connection = new WritableServerDriver().connect(url, login);
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("select inet_server_port()")) {
      row.next();
      return row.getInt(1);
    }
  }

  private Node launch(Postgres postgres, Broker broker) {
    return open(Node.launch(Scratch.folder(), Node.onOwnServers(postgres, broker.forNodes())));
  }

  private static WhatsAppNumber number(Node node) {
    return new WhatsAppNumber(node.http(), null, "probe", "1", "secret");
  }

  private static int postMessage(Node node) {
    return number(node)
        .postValue(Meta.list("messages", Meta.text("27820000001", "hello")))
        .status();
  }

  private static int readiness(Node node) {
    return Http.send(node.http().anonymous("/q/health/ready")).status();
  }

  private static void awaitUnready(Node node) {
    Wait.until("the node to turn unready", () -> readiness(node) == 503);
  }

  private static void expectRefusals(Node node) {
    awaitUnready(node);
    assertThat(postMessage(node)).isEqualTo(503);
  }

  private static void awaitWrites(Node node) {
    Wait.until("a message to be accepted", () -> postMessage(node) == 200);
    Wait.until("the node to turn ready", () -> readiness(node) == 200);
  }

  /** Waits until no session but the asking one meets the condition. */
  private static void awaitNoSession(Postgres server, String condition) {
    String sessions =
        "select pid from pg_stat_activity where usename = current_user and pid <> pg_backend_pid()"
            + " and "
            + condition;
    Wait.until("the sessions to end", () -> server.column(sessions).isEmpty());
  }
}
