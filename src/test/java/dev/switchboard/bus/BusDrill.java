package dev.switchboard.bus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.app.embedded.EmbeddedPostgres;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.bus.webhook.Receiver.Answer;
import dev.switchboard.bus.webhook.Receiver.Call;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.platform.json.Json;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Further nodes on the servers of a first, which itself may call no private address. */
class BusDrill {
  private static Node first;
  private static Consumed kafka;

  @BeforeAll
  static void start() {
    first = Scratch.closeAtExit(Node.launch(Scratch.folder(), Map.of())).ready();
    kafka = Scratch.closeAtExit(new Consumed(first));
  }

  /** In a database of its own if one is named, so that the first node leaves its work alone. */
  private static Node another(String database) {
    Postgres postgres = first.postgres();
    return Node.launch(
            Scratch.folder(),
            Map.of(
                "QUARKUS_DATASOURCE_JDBC_URL", postgres.url().replaceFirst("postgres$", database),
                "QUARKUS_DATASOURCE_USERNAME", EmbeddedPostgres.USER,
                "QUARKUS_DATASOURCE_PASSWORD", postgres.password(),
                "KAFKA_BOOTSTRAP_SERVERS", first.kafka(),
                "SWITCHBOARD_API_KEY", first.apiKey(),
                "SWITCHBOARD_SECRET_KEY", first.dataFile("secret-key").strip(),
                "SWITCHBOARD_DELIVERY_ALLOW_PRIVATE",
                    Boolean.toString(!database.equals("postgres"))))
        .ready();
  }

  @Test
  void twoNodesShareOneShotsTurnsAndTheTail() {
    try (Node second = another("postgres")) {
      List<Room> rooms =
          List.of(new Room(first.http(), kafka, "pair"), new Room(second.http(), kafka, "pair"));
      rooms.get(0).once("once", "evt", "go");
      rooms.get(0).keep("a", "rra", "go");
      rooms.get(1).keep("b", "rra", "#");

      try (Stream<String> tail = TailIT.tail(second.http(), "pair.go")) {
        Room.race(50, i -> rooms.get(i % 2).emitting("*", "go", "k" + i, "{}"));
        assertThat(tail.limit(200).distinct().count()).isEqualTo(200);
      }

      List<String> ran = rooms.get(0).ran();
      assertThat(ran).hasSize(51).containsOnlyOnce("once");
      assertThat(Collections.frequency(ran, "a")).isEqualTo(25);
    }
  }

  @Test
  void aKillInTheMiddleOfDeliveriesLosesNoneAndKeepsTheirOrder() {
    first.postgres().execute("create database restarted");
    try (Receiver receiver = new Receiver();
        Node doomed = another("restarted")) {
      AtomicBoolean killed = new AtomicBoolean();
      receiver.answer(
          "/in", call -> killed.get() || number(call) < 5 ? Answer.of(200) : Answer.NEVER);
      Room room = new Room(doomed.http(), kafka, "restart");
      String registration = room.calls(receiver.url("/in"), "#");
      for (int i = 0; i < 100; i++) {
        room.emit("evt", "k" + i % 10, "k" + i % 10, "{'n':" + i / 10 + "}");
      }
      receiver.awaitCalls("/in", 60);

      doomed.kill();
      killed.set(true);
      try (Node successor = another("restarted")) {
        Room again = new Room(successor.http(), kafka, "restart");
        again.emit("evt", "k0", "k0", "{'n':10}");
        again.awaitDeliveries(registration, "delivered", 101);
      }

      List<Call> calls = receiver.calls("/in");
      assertThat(calls).hasSizeGreaterThanOrEqualTo(111);
      assertThat(calls.stream().map(call -> call.header("webhook-id")).distinct()).hasSize(101);
      assertThat(
              calls.stream()
                  .collect(Collectors.groupingBy(call -> Json.read(call.body()).path("path")))
                  .values())
          .hasSize(10)
          .allSatisfy(lane -> assertThat(lane).extracting(BusDrill::number).isSorted());
    }
  }

  @Test
  void byDefaultAWebhookReachesLoopbackNeitherByAddressNorByName() {
    try (Receiver receiver = new Receiver()) {
      Room room = new Room(first.http(), kafka, "guard");
      String literal =
          "{" + Room.on("evt", "guard.#") + "," + Room.webhook(receiver.url("/in")) + "}";
      assertThat(room.http().put("/registrations/" + UUID.randomUUID(), literal).expect(400).text())
          .contains("SWITCHBOARD_DELIVERY_ALLOW_PRIVATE");

      String named = room.calls("http://localhost:" + receiver.port() + "/in", "#");
      room.emit("evt", "a");

      assertThat(room.awaitDeliveries(named, "dead", 1).at("/0/attempts/0/error").asText())
          .contains("SWITCHBOARD_DELIVERY_ALLOW_PRIVATE");
      assertThat(receiver.calls("/in")).isEmpty();
    }
  }

  private static int number(Call call) {
    return Json.read(call.body()).at("/data/n").asInt();
  }
}
