package dev.switchboard.drills;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Histories;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Servers;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.provider.email.Inbox;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Conversations on a node of their own: very long ones, idle ones, and those of an older node. */
class ConversationDrill {
  private static final String ANN = "27820000001";
  private static final String BOB = "27820000002";
  private static final String EVE = "27820000003";
  private static final String HELLO = "'type':'text','text':{'body':'hello'}";
  private static Servers servers;

  private final MetaMessages meta = new MetaMessages();
  private Postgres postgres;
  private Histories histories;
  private Consumed kafka;
  private Node node;
  private WhatsAppNumber number;
  private SendingNumber sending;

  @BeforeAll
  static void startServers() {
    servers = new Servers(Node.QUICK_START);
  }

  @AfterAll
  static void stopServers() throws IOException {
    servers.close();
  }

  @AfterEach
  void stopNode() {
    node.kill();
    kafka.close();
    meta.close();
  }

  @Test
  void aHugeMergeAndItsErasureFinishWhileOthersAreServed() {
    start(Map.of());
    sending.withOpenWindows(ANN, BOB).deliver(BOB, SendingNumber.text("sent"));
    String absorbed = "conversation_id = '" + idOf(BOB) + "'";
    String survivor = "conversation_id = '" + idOf(ANN) + "'";
    List<String> tables = List.of("message_log", "notification", "sent_message");
    tables.forEach(table -> histories.copy(table, absorbed, 200_000));

    number.receive(
        Meta.message(
            BOB, "'type':'system','system':{'type':'user_changed_number','wa_id':'" + ANN + "'}"));
    assertThat(histories.count("message_log", absorbed)).isPositive();
    serveOthersUntil(() -> histories.count("conversation", "peer = '" + BOB + "'") == 0);
    tables.forEach(table -> assertThat(histories.count(table, survivor)).isGreaterThan(200_000));

    CompletableFuture<Http.Answer> erasure =
        Http.sendAsync(node.http().api(number.conversation(BOB)).DELETE());
    serveOthersUntil(erasure::isDone);
    erasure.join().expect(204);
    tables.forEach(
        table -> assertThat(histories.count(table, absorbed + " or " + survivor)).isZero());
  }

  @Test
  void aChangeThatAnOlderNodeOnlyLoggedIsAppliedAtTheUpgrade() {
    start(Map.of());
    number.receive(
        Meta.message(ANN, "'from_user_id':'ZA.z'," + HELLO),
        Meta.anonymous("'from_user_id':'ZA.bob'," + HELLO));
    // An older node linked the user ids, and did nothing more.
    for (List<String> ids :
        List.of(List.of("ZA.z", "ZA.m"), List.of("ZA.m", "ZA.a"), List.of("ZA.bob", "ZA.bob2"))) {
      number.receive(
          Meta.anonymous(
              "'type':'system','system':{'type':'linked','user_id':'%s'},'from_user_id':'%s'"
                  .formatted(ids.get(1), ids.get(0))));
    }
    number.receive(Meta.message(BOB, "'from_user_id':'ZA.bob2'," + HELLO));
    node.kill();
    postgres.execute(
        """
        update message_log set raw = convert_to(replace(convert_from(raw, 'UTF8'), 'linked', 'user_changed_user_id'), 'UTF8');
        insert into conversation_sweep (name) values ('missed_changes')
        """);

    launch(node.settings());

    assertThat(
            Stream.of(ANN, "ZA.z", "ZA.m", "ZA.bob")
                .map(id -> sending.deliver(id, SendingNumber.template("hello")).to()))
        .containsExactly("ZA.a", "ZA.a", "ZA.a", BOB);
    node.http().get(number.conversation(ANN)).expect(404);
  }

  @Test
  void anIdleConversationIsRemovedAndOneWithAnythingLiveStays() {
    try (Receiver receiver = new Receiver()) {
      start(idleAfter("2s", "30d"));
      receiver.answer("/later", call -> new Receiver.Answer(429, Map.of("Retry-After", "3600")));
      node.http()
          .put(
              "/registrations/" + UUID.randomUUID(),
              "{'events':{'e':{'mechanism':'cbh','path':'%s.from.27820000015'}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                  .formatted(number.incoming(), receiver.url("/later"), Receiver.SECRET))
          .expect(201);
      number.stubSession("27820000011", "ORDER");
      number.nextReply("27820000012", "SURVEY");
      number.specificReply("27820000013", "wamid.sent", "uuid");
      sending.send("27820000014", SendingNumber.text("stashed")).await("stashed");
      number.receive(Meta.text("27820000015", "owed to a webhook"));
      number.receive(Meta.text(ANN, "one"), Meta.text(ANN, "two"));
      String first = idOf(ANN);
      histories.copy("message_log", "peer = '" + ANN + "'", 5_000);

      serveOthersUntil(() -> node.http().get(number.conversation(ANN)).status() == 404);
      awaitWholePass();

      assertThat(postgres.column("select peer from conversation"))
          .containsExactlyInAnyOrder(
              EVE, "27820000011", "27820000012", "27820000013", "27820000014", "27820000015");
      assertThat(histories.count("message_log", "peer = '" + ANN + "'")).isZero();
      assertThat(node.http().metric("switchboard_expired_total{kind=\"conversations\""))
          .isEqualTo(1);
      number.receive(Meta.text(ANN, "again"));
      assertThat(idOf(ANN)).isNotEqualTo(first);
      assertThat(sending.conversation(ANN).get("sequence").asInt()).isEqualTo(1);
    }
  }

  @Test
  void aThreadOfTheDefaultStubIsRemovedAndAnotherStubsThreadStays() {
    start(idleAfter("1s", "30d"));
    node.http()
        .put(
            "/profiles/email/drill",
            "{'address':'help@shop.example','webhook_secret':'drill-secret','default_stubref':'INBOX'}")
        .expect(201);
    String kept = "/conversations/email/drill/" + UUID.randomUUID();
    node.http().put(kept + "/stubsession", "{'stubref':'ORDER'}").expect(200);
    String password = Base64.getEncoder().encodeToString("any:drill-secret".getBytes(UTF_8));
    Http.send(
            node.http()
                .anonymous("/webhooks/email/drill/raw")
                .header("Authorization", "Basic " + password)
                .POST(HttpRequest.BodyPublishers.ofString(Inbox.mail("spam"))))
        .expectReceipt(1, 0, 0);

    Wait.until("one thread", () -> histories.count("conversation", "channel = 'email'") == 1);

    node.http().get(kept).expect(200);
  }

  @Test
  void activityCountsAfterTheLogHasForgottenIt() {
    start(idleAfter("1h", "2s"));
    sending.report(Meta.status("wamid.first", "sent", ANN));
    Instant opened = Instant.parse(number.log("").at("/0/received_at").asText());
    Wait.until("an empty log", () -> number.log("").isEmpty());
    sending.report(Meta.status("wamid.first", "read", ANN));
    Wait.until("an empty log", () -> number.log("").isEmpty());

    assertThat(
            histories.count("conversation_activity", "active_at > '" + opened.plusSeconds(1) + "'"))
        .isEqualTo(1);
    node.http().get(number.conversation(ANN)).expect(200);
  }

  private static Map<String, String> idleAfter(String idle, String log) {
    return Map.of(
        "SWITCHBOARD_RETENTION_IDLE_CONVERSATIONS",
        idle,
        "SWITCHBOARD_RETENTION_LOG",
        log,
        "SWITCHBOARD_RETENTION_INTERVAL",
        "100ms",
        "SWITCHBOARD_DELIVERY_ALLOW_PRIVATE",
        "true");
  }

  private void awaitWholePass() {
    Set<String> ends = new HashSet<>();
    serveOthersUntil(
        () -> {
          ends.addAll(
              postgres.column("select ended_at from conversation_sweep where name = 'idle'"));
          return ends.size() > 2;
        });
  }

  private void serveOthersUntil(BooleanSupplier done) {
    Wait.withTimeout()
        .atMost(Duration.ofMinutes(5))
        .pollInterval(Duration.ofMillis(200))
        .until(
            () -> {
              number.receive(Meta.text(EVE, "a neighbour"));
              return done.getAsBoolean();
            });
  }

  private String idOf(String peer) {
    return sending.conversation(peer).get("conversation_id").asText();
  }

  private void start(Map<String, String> more) {
    String name = "drill" + System.nanoTime();
    Postgres server = servers.postgres();
    server.execute("create database " + name);
    postgres = new Postgres(server.url().replaceFirst("postgres$", name), server.password());
    histories = new Histories(postgres);
    Map<String, String> settings = servers.settings();
    kafka = new Consumed(settings.get("KAFKA_BOOTSTRAP_SERVERS"), () -> postgres);
    settings.put("QUARKUS_DATASOURCE_JDBC_URL", postgres.url());
    settings.putAll(more);
    launch(settings);
  }

  private void launch(Map<String, String> settings) {
    node = Node.launch(Scratch.folder(), settings).ready();
    number =
        new WhatsAppNumber(node.http(), kafka, "drill", "1", "drill-app-secret")
            .save(meta.fields());
    sending = new SendingNumber(number, meta);
  }
}
