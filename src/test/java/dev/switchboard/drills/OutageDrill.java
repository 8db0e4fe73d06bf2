package dev.switchboard.drills;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.LimitedTopic;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Servers;
import dev.switchboard.harness.Traffic;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Nodes on the user's own servers, while servers and nodes fail. */
class OutageDrill {
  private static Servers servers;
  private static Node node;
  private static Consumed kafka;

  private WhatsAppNumber number;

  @BeforeAll
  static void start() {
    servers = new Servers(Node.QUICK_START);
    node = launch(Map.of()).ready();
    kafka = new Consumed(node);
  }

  @AfterAll
  static void stop() throws IOException {
    kafka.close();
    node.close();
    servers.close();
  }

  private static Node launch(Map<String, String> more) {
    Map<String, String> settings = servers.settings();
    settings.putAll(more);
    return Scratch.closeAtExit(Node.launch(Scratch.folder(), settings));
  }

  @BeforeEach
  void createProfile() {
    number =
        new WhatsAppNumber(node.http(), kafka, "drill-" + UUID.randomUUID(), "1", "secret")
            .save("'default_stubref':'STUB'");
  }

  private void check(Traffic traffic) throws InterruptedException {
    traffic.stop();
    traffic.check(kafka.settled(record -> !record.isAction() && number.owns(record)));
    traffic.check(kafka.settled(record -> record.isAction() && number.owns(record)));
  }

  private static int readiness() {
    return Http.send(node.http().anonymous("/q/health/ready")).status();
  }

  @Test
  void withKafkaDownWebhooksGet200AndEverythingArrivesInOrderLater() throws InterruptedException {
    Traffic traffic = new Traffic(number);
    traffic.awaitMore(300);
    servers.kafka().kill();
    traffic.awaitMore(1_000);
    traffic.stop();
    node.awaitOutput("Publishing to heimdall.cbh fails");
    assertThat(readiness()).isEqualTo(200);
    try (Node newcomer = launch(Map.of()).ready()) {
      number.via(newcomer).receive(Meta.text("27820000001", "a node also starts without Kafka"));
      assertThat(newcomer.folder).isEmptyDirectory();
    }

    servers.startKafka();
    check(traffic);
  }

  @Test
  void withPostgresDownWebhooksGet503AndTheNodeRecovers() throws IOException, InterruptedException {
    Traffic traffic = new Traffic(number);
    traffic.awaitMore(300);
    servers.stopPostgres();
    String refused = Meta.text("27820000001", "try again");
    assertThat(number.postValue(Meta.list("messages", refused)).expect(503).header("Retry-After"))
        .isNotNull();
    assertThat(node.http().get("/messages").expect(503).header("Retry-After")).isNotNull();
    assertThat(readiness()).isEqualTo(503);

    servers.startPostgres();
    traffic.awaitMore(300);
    number.receive(refused);
    Wait.until("readiness", () -> readiness() == 200);
    check(traffic);
  }

  @Test
  void twoNodesKeepOneOrderWhileOneFreezesAndThaws() throws InterruptedException {
    try (Node other = launch(Map.of()).ready()) {
      Traffic traffic = new Traffic(number, number.via(other));
      traffic.awaitMore(1_000);
      other.signal("STOP");
      try {
        traffic.awaitMore(500);
        number.receive(Meta.text("27820000001", "past the frozen node"));
        Wait.until(
            "records past the frozen node",
            () ->
                kafka
                        .soFar(
                            record ->
                                record
                                    .message()
                                    .path("text")
                                    .asText()
                                    .equals("past the frozen node"))
                        .size()
                    >= 2);
      } finally {
        other.signal("CONT");
      }
      traffic.awaitMore(500);
      check(traffic);
    }
  }

  @Test
  void aLimitThatIsLoweredUnderTrafficCostsOnlyTheRecordAboveIt() {
    LimitedTopic topic = new LimitedTopic(node.kafka(), "heimdall.cbh");
    String incompressible =
        new Random(1)
            .ints(60_000, 'a', 'z')
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    String[] crowd =
        IntStream.range(100, 900)
            .mapToObj(i -> Meta.text("27830000" + i, "beside it"))
            .toArray(String[]::new);
    // The node has just read the old limit, so the producer makes batches that Kafka refuses.
    number.receive(Meta.text("27820000002", "before"), Meta.text("27820000003", "before"));
    number.events();
    topic.limitTo(20_000);
    try {
      number.receive(crowd);
      number.receive(
          Meta.text("27820000001", incompressible), Meta.text("27820000001", "behind it"));

      assertThat(number.events())
          .extracting(event -> event.at("/message/text"))
          .contains("behind it")
          .doesNotContain(incompressible);
      assertThat(number.events().stream().map(event -> event.at("/id")).distinct()).hasSize(803);
      assertThat(node.http().get("/deliveries?status=dead").json().findValuesAsText("error"))
          .singleElement()
          .asString()
          .contains("RecordTooLarge");
    } finally {
      topic.limitTo(LimitedTopic.USUAL_BYTES);
    }
  }

  @Test
  void aFullIntakeAnswers503AndLosesNothing() throws SQLException {
    try (Node small =
        launch(Map.of("SWITCHBOARD_INTAKE_MAX_ITEMS", "5", "SWITCHBOARD_INTAKE_MAX_BYTES", "100K"))
            .ready()) {
      WhatsAppNumber narrow = number.via(small);
      assertThat(
              narrow
                  .postValue(Meta.list("messages", Meta.text("27820000001", "x".repeat(200_000))))
                  .expect(503)
                  .text())
          .contains("MAX_BYTES");
      narrow.receive(Meta.text("27820000001", "first"));
      List<CompletableFuture<Http.Answer>> answers;
      try (Connection other = servers.postgres().connect()) {
        other.setAutoCommit(false);
        other.prepareStatement("select from conversation for update").execute();
        answers =
            IntStream.range(0, 20)
                .mapToObj(
                    i ->
                        Http.sendAsync(
                            narrow.request(
                                narrow.bodyWith(
                                    Meta.list("messages", Meta.text("27820000001", "more"))))))
                .toList();
        Wait.until(
            "the refusals", () -> answers.stream().filter(CompletableFuture::isDone).count() >= 15);
      }
      assertThat(
              answers.stream()
                  .collect(
                      Collectors.groupingBy(
                          answer -> answer.join().status(), Collectors.counting())))
          .isEqualTo(Map.of(200, 5L, 503, 15L));
      assertThat(number.events()).hasSize(6);
    }
  }

  @Test
  void slowApiCallsGet503AndLeaveWebhooksTheirConnections() {
    Postgres postgres = servers.postgres();
    postgres.execute(
        """
        create function dawdle() returns trigger language plpgsql as 'begin perform pg_sleep(60); return new; end';
        create trigger slow before insert on specific_reply for each row execute function dawdle()
        """);
    try {
      List<CompletableFuture<Http.Answer>> calls =
          IntStream.range(10, 40)
              .mapToObj(
                  i ->
                      Http.sendAsync(
                          node.http()
                              .api(number.conversation("278200001" + i) + "/specificreplies")
                              .POST(
                                  HttpRequest.BodyPublishers.ofString(
                                      Http.json(
                                          "{'provider_message_id':'m','specificreply_uuid':'u'}")))))
              .toList();
      Wait.until(
          "the refusals", () -> calls.stream().filter(CompletableFuture::isDone).count() >= 20);

      number.receive(Meta.text("27820000001", "past the API"));
      // A refusal is confirmed against the stored profiles, which takes a connection too.
      Http.send(
              node.http()
                  .anonymous("/webhooks/whatsapp/nobody")
                  .POST(HttpRequest.BodyPublishers.ofString("{}")))
          .expect(404);
      assertThat(number.events()).hasSize(1);
      assertThat(calls).filteredOn(call -> !call.isDone()).hasSize(10);

      List<String> reasons = calls.stream().map(call -> call.join().expect(503).text()).toList();
      assertThat(reasons).filteredOn(reason -> reason.contains("JDBC_MAX_SIZE")).hasSize(20);
      assertThat(reasons).filteredOn(reason -> reason.contains("15 seconds")).hasSize(10);
    } finally {
      postgres.execute("drop function dawdle cascade");
    }
  }
}
