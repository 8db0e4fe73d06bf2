package dev.switchboard.drills;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetup;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Servers;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Traffic;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.Inbox;
import java.io.IOException;
import java.net.URI;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What an operator does to a cluster: rotating keys, stopping nodes, losing them, watching them.
 */
class OperationDrill {
  private static final String NEW_API_KEY = "new-api-key-".repeat(3);
  private static final String NEW_SECRET_KEY = "new-secret-key-".repeat(3);
  private static final String ANN = "27820000001";
  private static Servers servers;

  private final List<Node> nodes = new ArrayList<>();
  private Postgres postgres;
  private Consumed kafka;

  @BeforeAll
  static void start() {
    servers = new Servers(Node.QUICK_START);
  }

  @AfterAll
  static void stop() throws IOException {
    servers.close();
  }

  @BeforeEach
  void createDatabase() {
    String name = "drill" + System.nanoTime();
    servers.postgres().execute("create database " + name);
    postgres =
        new Postgres(
            servers.postgres().url().replaceFirst("postgres$", name),
            servers.postgres().password());
    kafka = new Consumed(servers.settings().get("KAFKA_BOOTSTRAP_SERVERS"), () -> postgres);
  }

  @AfterEach
  void stopNodes() {
    nodes.forEach(Node::kill);
    kafka.close();
  }

  private Node launch(String... namesAndValues) {
    Map<String, String> settings = servers.settings();
    settings.put("QUARKUS_DATASOURCE_JDBC_URL", postgres.url());
    settings.put("SWITCHBOARD_DELIVERY_ALLOW_PRIVATE", "true");
    for (int i = 0; i < namesAndValues.length; i += 2) {
      settings.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    Node node = Node.launch(Scratch.folder(), settings);
    nodes.add(node);
    return node;
  }

  private WhatsAppNumber number(Node node, String... fields) {
    return new WhatsAppNumber(
            node.http(), kafka, "drill-" + UUID.randomUUID(), "1", "app-secret-hunter2")
        .save(fields);
  }

  private static String subscribe(Node node, String path, String url) {
    String registration = "/registrations/" + UUID.randomUUID();
    node.http()
        .put(
            registration,
            "{'events':{'e':{'mechanism':'evt','path':'%s'}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                .formatted(path, url, Receiver.SECRET))
        .expect(201);
    return registration;
  }

  private static void emit(Node node, String path) {
    node.http().post("/emit", "{'mechanism':'evt','path':'" + path + "'}").expect(202);
  }

  private static int readiness(Node node) {
    return Http.send(node.http().anonymous("/q/health/ready")).status();
  }

  /** Kills the node, and returns the time by {@link System#nanoTime}. */
  private static long kill(Node node) {
    node.signal("KILL");
    return System.nanoTime();
  }

  private long freezeHoldingLocks(Node node) {
    AtomicLong frozenAt = new AtomicLong();
    Wait.until(
        "the node to freeze inside a transaction",
        () -> {
          node.signal("STOP");
          frozenAt.set(System.nanoTime());
          // After this wait, a transaction that is still open must belong to the frozen node.
          postgres.execute("select pg_sleep(0.4)");
          boolean holds =
              !postgres
                  .column(
                      "select 1 from pg_stat_activity where datname = current_database() and"
                          + " backend_xid is not null and state = 'idle in transaction' and"
                          + " state_change < now() - interval '0.3 seconds'")
                  .isEmpty();
          if (!holds) {
            node.signal("CONT");
          }
          return holds;
        });
    return frozenAt.get();
  }

  private void expectRefusal(Node node) {
    String stored =
        "select md5(string_agg(t, '')) from (select profile::text as t from profile union all"
            + " select delivery::text from delivery order by 1) as rows";
    List<String> before = postgres.column(stored);
    assertThat(node.awaitExit()).isOne();
    assertThat(node.output())
        .contains("SWITCHBOARD_SECRET_KEY does not open")
        .doesNotContain("\tat ", NEW_SECRET_KEY);
    assertThat(postgres.column(stored)).isEqualTo(before);
  }

  @Test
  void bothKeysAreRotatedWhileMessagesFlow() throws Exception {
    String oldApiKey = servers.settings().get("SWITCHBOARD_API_KEY");
    String oldSecretKey = servers.settings().get("SWITCHBOARD_SECRET_KEY");
    String[] onlyNew = {
      "SWITCHBOARD_API_KEY", NEW_API_KEY, "SWITCHBOARD_SECRET_KEY", NEW_SECRET_KEY
    };
    try (Receiver receiver = new Receiver()) {
      Node first =
          launch(
                  "SWITCHBOARD_SECOND_API_KEY",
                  NEW_API_KEY,
                  "SWITCHBOARD_SECOND_SECRET_KEY",
                  NEW_SECRET_KEY,
                  "SWITCHBOARD_DELIVERY_RETRY_WAITS",
                  "10ms")
              .ready();
      // At this point the only stored secret is in a dead letter whose registration is deleted.
      receiver.answer("/dead", call -> Receiver.Answer.of(500));
      String gone = subscribe(first, "dead", receiver.url("/dead"));
      emit(first, "dead");
      Wait.until(
          "a dead letter",
          () -> !first.http().get("/deliveries?status=dead").at("/items/0/id").isEmpty());
      first.http().delete(gone).expect(204);
      expectRefusal(launch(onlyNew));

      WhatsAppNumber number = number(first);
      subscribe(first, "live", receiver.url("/live"));
      String file = Uploads.upload(first.http(), "a", "text/plain", new byte[1]).at("/fileuuid");
      String link =
          URI.create(first.http().post("/files/" + file + "/link", "").at("/url")).getPath();
      Node second =
          launch(
                  "SWITCHBOARD_API_KEY",
                  NEW_API_KEY,
                  "SWITCHBOARD_SECRET_KEY",
                  NEW_SECRET_KEY,
                  "SWITCHBOARD_SECOND_API_KEY",
                  oldApiKey,
                  "SWITCHBOARD_SECOND_SECRET_KEY",
                  oldSecretKey)
              .ready();
      number(second)
          .via(first)
          .receive(Meta.text(ANN, "sealed by the new key, opened by the older node"));
      for (Node node : List.of(first, second)) {
        Http.send(node.http().anonymous(link)).expect(200);
        List.of(oldApiKey, NEW_API_KEY)
            .forEach(key -> new Http(node.url(), key).get("/profiles").expect(200));
      }
      first.close();

      Traffic traffic = new Traffic(number.via(second));
      traffic.awaitMore(100);
      assertThat(second.http().post("/keys/reseal", "").expect(200).at("/resealed")).isEqualTo("3");
      assertThat(second.http().post("/keys/reseal", "").at("/resealed")).isEqualTo("0");
      traffic.awaitMore(100);
      traffic.stop();
      assertThat(
              second
                  .http()
                  .metrics()
                  .text()
                  .lines()
                  .filter(
                      line -> line.matches("switchboard_answer_seconds_count.*status=\"[45].*")))
          .allMatch(line -> line.endsWith(" 0.0"));
      traffic.check(kafka.settled(number::owns));

      Node third = launch(onlyNew).ready();
      second.close();
      new Http(third.url(), oldApiKey).get("/profiles").expect(401);
      Http.send(third.http().anonymous(link)).expect(403);
      number.via(third).receive(Meta.text(ANN, "under the new key alone"));
      emit(third, "live");
      receiver.awaitCalls("/live", 1).get(0).verify(Receiver.SECRET);
      third
          .http()
          .post(
              "/deliveries/"
                  + third.http().get("/deliveries?status=dead").at("/items/0/id")
                  + "/retry",
              "");
      receiver.awaitCalls("/dead", 3).get(2).verify(Receiver.SECRET);
    }
  }

  @Test
  void onSigtermANodeTurnsUnreadyFinishesWhatItHoldsAndExits() throws Exception {
    Node node = launch("QUARKUS_SHUTDOWN_DELAY", "6s").ready();
    WhatsAppNumber number = number(node);
    number.receive(Meta.text(ANN, "first"));
    assertThat(readiness(node)).isEqualTo(200);
    CompletableFuture<Http.Answer> held;
    try (Connection other = postgres.connect()) {
      other.setAutoCommit(false);
      other.createStatement().execute("select from conversation for update");
      held =
          Http.sendAsync(
              number.request(number.bodyWith(Meta.list("messages", Meta.text(ANN, "held")))));

      node.signal("TERM");
      Wait.until("the node to turn unready", () -> readiness(node) == 503);
      number.receive(Meta.text("27820000002", "while the load balancer catches up"));
      Wait.until(
          "new requests to be turned away", () -> node.http().get("/profiles").status() == 503);
      assertThat(held).isNotDone();
    }
    held.join().expectReceipt(1, 0, 0);

    assertThat(node.awaitExit()).isIn(0, 143);
    assertThat(postgres.column("select ce_id from outbox")).isEmpty();
    assertThat(number.events()).hasSize(3);
    assertThat(node.output()).doesNotContain("ERROR", "WARN");
  }

  @ParameterizedTest
  @ValueSource(strings = {"KILL", "STOP"})
  void everyKindOfWorkIsTakenOverWithinFifteenSeconds(String signal) throws Exception {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", "imap");
    setup.setServerStartupTimeout(60_000);
    GreenMail imap = new GreenMail(setup);
    imap.start();
    try (TelegramStandIn telegram = new TelegramMessages();
        Receiver receiver = new Receiver()) {
      GreenMailUser mailbox = imap.setUser("help@shop.example", "help", "password");
      Node doomed = launch("SWITCHBOARD_DELIVERY_TIMEOUT", "90s").ready();
      TelegramBot bot =
          new TelegramBot(doomed.http(), kafka, "bot" + System.nanoTime())
              .save(TelegramBot.at(telegram), "'polling':true");
      doomed
          .http()
          .put(
              "/profiles/email/help",
              "{'address':'help@shop.example','imap':{'host':'127.0.0.1','port':%d,'security':'none','username':'help','password':'password'}}"
                  .formatted(imap.getImap().getPort()))
          .expect(201);
      bot.awaitReader("polling");
      Wait.until(
          "the mailbox's position",
          () -> !postgres.column("select 1 from lease where cursor is not null").isEmpty());
      Node successor = launch().ready();
      WhatsAppNumber number = number(successor);

      // The successor is frozen, so the other node claims the download, the delivery and the send.
      successor.signal("STOP");
      telegram.addFile("scan", Uploads.noise(1_000));
      StandIn.Hold download = telegram.hold("/file/");
      StandIn.Hold send = telegram.hold("sendMessage");
      telegram.queue(Updates.message(Updates.ANN, "'document':{'file_id':'scan'}"));
      receiver.answer("/hook", call -> Receiver.Answer.NEVER);
      subscribe(doomed, "order", receiver.url("/hook"));
      emit(doomed, "order");
      for (String text : List.of("one", "two")) {
        doomed
            .http()
            .post(
                "/notifications",
                "{'send_to':{'c':{'type':'raw','value':'%s'}},'platforms':{'telegram':{'message_type':'text','text':'%s'}}}"
                    .formatted(Updates.ANN, text))
            .expect(202);
      }
      telegram.awaitCalls("/file/", 1);
      telegram.awaitCalls("sendMessage", 1);
      receiver.awaitCalls("/hook", 1);
      successor.signal("CONT");
      Traffic traffic = new Traffic(number.via(doomed), number);
      traffic.awaitMore(500);

      long lostAt = signal.equals("STOP") ? freezeHoldingLocks(doomed) : kill(doomed);
      traffic.rest(Duration.ofMillis(200));
      telegram.queue(Updates.text(Updates.ANN, "after"));
      mailbox.deliver(GreenMailUtil.newMimeMessage(Inbox.mail("after")));
      String[] everyone =
          IntStream.range(0, 30)
              .mapToObj(i -> Meta.text("2784000" + i, "after " + i))
              .toArray(String[]::new);
      CompletableFuture<Http.Answer> answer =
          Http.sendAsync(number.request(number.bodyWith(Meta.list("messages", everyone))));
      Map<String, BooleanSupplier> work =
          Map.of(
              "polling", () -> telegram.unconfirmed() == 0,
              "IMAP",
                  () ->
                      !successor.http().get("/messages?channel=email").at("/items/0/id").isEmpty(),
              "download", () -> telegram.calls("/file/").size() == 2,
              "delivery", () -> receiver.calls("/hook").size() == 2,
              "sending", () -> telegram.calls("sendMessage").size() == 2,
              "intake and relay",
                  () ->
                      kafka
                              .soFar(
                                  record ->
                                      record.at("/message/text").startsWith("after ")
                                          && number.owns(record))
                              .size()
                          >= everyone.length);
      Map<String, Duration> took = new TreeMap<>();
      Wait.withTimeout()
          .pollInterval(Duration.ofMillis(100))
          .untilAsserted(
              () -> {
                work.forEach(
                    (what, done) -> {
                      if (!took.containsKey(what) && done.getAsBoolean()) {
                        took.put(what, Duration.ofMillis((System.nanoTime() - lostAt) / 1_000_000));
                      }
                    });
                assertThat(took.keySet()).isEqualTo(work.keySet());
              });
      System.out.println("Taken over after " + signal + ": " + took);
      answer.join().expect(200);
      download.release();
      send.release();
      if (signal.equals("STOP")) {
        doomed.signal("CONT");
        traffic.rest(Duration.ZERO);
        traffic.awaitMore(500);
      }
      traffic.stop();

      assertThat(took.values()).allMatch(time -> time.toSeconds() < 15);
      traffic.check(kafka.settled(number::owns));
      assertThat(telegram.calls("sendMessage"))
          .extracting(call -> call.json().path("text").asText())
          .containsExactly("one", "two");
      nodes.forEach(Node::kill);
    } finally {
      imap.stop();
    }
  }

  @Test
  void spansAreExportedAndNeitherTheyNorTheJsonLogHoldWordsOrSecrets() {
    try (StandIn collector =
        new StandIn() {
          @Override
          protected Reply answer(Call call) {
            return Reply.bytes(200, "application/x-protobuf", new byte[0]);
          }
        }) {
      Node node =
          launch("OTEL_EXPORTER_OTLP_ENDPOINT", collector.url(), "SWITCHBOARD_LOG_JSON", "true")
              .ready();
      WhatsAppNumber number = number(node, "'default_stubref':'DESK'");
      number.stubSession(ANN, "ORDER");
      number.receive(Meta.text(ANN, "private words"));
      number.post("{private words").expectReceipt(0, 0, 1);
      // PostgreSQL's error then quotes the message.
      postgres.execute(
          "alter table message_log add check (event_body is null or event_body::int > 0) not"
              + " valid");
      number
          .postValue(Meta.list("messages", Meta.text(ANN, "private words")))
          .expectReceipt(0, 0, 1);
      List<Published> records = kafka.settled(number::owns);
      node.close();

      String spans =
          collector.calls("/v1/traces").stream()
              .map(call -> new String(call.body(), ISO_8859_1))
              .collect(Collectors.joining());
      assertThat(spans)
          .contains("/webhooks/whatsapp/*", "send heimdall.evt", "send heimdall.actions");
      assertThat(records)
          .hasSize(2)
          .allSatisfy(
              record -> {
                String[] context = record.headers().get("traceparent").split("-", -1);
                assertThat(records.get(0).headers().get("traceparent")).contains(context[1]);
                assertThat(spans)
                    .contains(
                        new String(HexFormat.of().parseHex(context[2]), ISO_8859_1),
                        record.at("/id"));
              });
      assertThat(node.output().lines().map(Json::read))
          .allMatch(line -> line.has("timestamp") && line.has("level") && line.has("message"));
      assertThat(node.output()).contains("could not be stored", "PSQLException 22P02", "LogWriter");
      assertThat(spans + node.output())
          .doesNotContain("private words", ANN, "hunter2", node.apiKey());
    }
  }
}
