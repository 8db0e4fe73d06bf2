package dev.switchboard.outbound.queue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Servers;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The queue in a cluster whose nodes die. */
class SendingDrill {
  private static final int PEOPLE = 40;
  private static final int EACH = 10;

  private static Servers servers;

  @BeforeAll
  static void start() {
    servers = new Servers(Node.QUICK_START);
  }

  @AfterAll
  static void stop() throws IOException {
    servers.close();
  }

  @Test
  void afterKillNineEachIsSentOnceInOrderOrIsUnknownIfItsCallWasInFlight() {
    try (MetaMessages meta = new MetaMessages()) {
      Node first = launch().ready();
      SendingNumber wa = number(first, meta, "crash", 10);
      List<String> ids = queue(wa, EACH);
      meta.await(20);
      StandIn.Hold inFlight = meta.hold("/messages");
      meta.awaitCalls("/messages", meta.messages().size() + 5);
      first.kill();
      inFlight.release();
      int before = meta.calls("/messages").size();
      assertThat(before).isLessThan(ids.size() / 2);

      try (Node second = launch().ready();
          Consumed kafka = new Consumed(second)) {
        number(second, meta, "crash", 1_000);
        awaitEmptyQueue();
        List<String> called =
            meta.calls("/messages").stream()
                .map(call -> call.json().path("biz_opaque_callback_data").asText().split("/", 2)[0])
                .toList();
        List<String> unknown =
            servers.postgres().column("select id::text from notification where status = 'unknown'");

        assertThat(called).doesNotHaveDuplicates();
        assertThat(unknown)
            .hasSizeBetween(5, PEOPLE)
            .doesNotContainAnyElementsOf(called.subList(0, 10))
            .doesNotContainAnyElementsOf(called.subList(before, called.size()));
        assertThat(ids).allMatch(id -> called.contains(id) || unknown.contains(id));
        assertThat(kafka.settled(event -> event.at("/status/value").equals("unknown")))
            .extracting(event -> event.at("/status/notification_id"))
            .containsExactlyInAnyOrderElementsOf(unknown);
        assertInOrder(meta);
      }
    }
  }

  @Test
  void twoNodesShareOneRateAndACallThatTimesOutIsUnknown() {
    try (MetaMessages meta = new MetaMessages();
        Node one = launch();
        Node other = launch()) {
      SendingNumber wa = number(one.ready(), meta, "shared", 40);
      other.ready();
      long start = System.nanoTime();
      int queued = queue(wa, 2).size() + queue(number(other, meta, "shared", 40), 2).size();
      meta.await(queued);

      assertThat(Duration.ofNanos(System.nanoTime() - start))
          .as("no faster than the limit")
          .isGreaterThan(Duration.ofMillis((queued - 5) * 1_000L / 40));
      awaitEmptyQueue();
      assertThat(meta.messages())
          .extracting(MetaMessages.Message::id)
          .hasSize(queued)
          .doesNotHaveDuplicates();

      meta.once(
          "/messages",
          exchange -> {
            exchange.sendResponseHeaders(200, 0);
            // Never silent for long enough to time out.
            Wait.withTimeout()
                .pollInterval(Duration.ofSeconds(1))
                .until(
                    () -> {
                      exchange.getResponseBody().write(' ');
                      exchange.getResponseBody().flush();
                      return false;
                    });
          });
      assertThat(
              wa.send(SendingNumber.ANN, SendingNumber.template("slow"))
                  .await("unknown")
                  .at("/error/title"))
          .contains("timed out");
      servers.postgres().execute("delete from notification; delete from outbox");
    }
  }

  private static Node launch() {
    Map<String, String> settings = servers.settings();
    settings.put("SWITCHBOARD_SENDING_TIMEOUT", "5s");
    return Scratch.closeAtExit(Node.launch(Scratch.folder(), settings));
  }

  private static SendingNumber number(Node node, MetaMessages meta, String name, int rate) {
    return new SendingNumber(
        new WhatsAppNumber(node.http(), null, name, name, "secret")
            .save(meta.fields(), "'messages_per_second':" + rate),
        meta);
  }

  private static List<String> queue(SendingNumber wa, int each) {
    String people =
        IntStream.range(0, PEOPLE)
            .mapToObj(i -> "'" + (27830000000L + i) + "'")
            .collect(Collectors.joining(",", "[", "]"));
    return IntStream.range(0, each)
        .mapToObj(
            turn ->
                wa.number()
                    .http()
                    .post("/notifications", wa.request(people, SendingNumber.template("t" + turn)))
                    .expect(202)
                    .json()
                    .findValuesAsText("id"))
        .flatMap(List::stream)
        .toList();
  }

  private static void awaitEmptyQueue() {
    Wait.until(
        "an empty queue",
        () ->
            servers
                .postgres()
                .column("select status from notification where status = 'queued' limit 1")
                .isEmpty());
  }

  private static void assertInOrder(MetaMessages meta) {
    meta.messages().stream()
        .collect(
            Collectors.groupingBy(
                MetaMessages.Message::to,
                Collectors.mapping(MetaMessages.Message::textOrTemplate, Collectors.toList())))
        .values()
        .forEach(templates -> assertThat(templates).isSorted());
  }
}
