package dev.switchboard.operations.monitoring;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MonitoringIT {
  private static final String TRACE = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

  private final WhatsAppNumber number = WhatsAppNumber.create("'default_stubref':'DESK'");

  private static List<Double> read(List<String> series) {
    return series.stream().map(HTTP::metric).toList();
  }

  @Test
  void eachItemAnswerAndRecordIsCounted() {
    Shared.KAFKA.settled(record -> false);
    List<String> series =
        List.of(
            "switchboard_messages_total{channel=\"whatsapp\",route=\"default\"",
            "switchboard_messages_total{channel=\"whatsapp\",route=\"duplicate\"",
            "switchboard_messages_total{channel=\"whatsapp\",route=\"parked\"",
            "switchboard_answer_seconds_count{source=\"whatsapp\",status=\"200\"",
            "switchboard_answer_seconds_count{source=\"whatsapp\",status=\"401\"",
            "switchboard_parked_messages");
    Wait.until(
        "a fresh reading",
        () ->
            HTTP.metric("switchboard_parked_messages")
                == Shared.NODE
                    .postgres()
                    .column("select 1 from message_log where parked_reason is not null")
                    .size());
    List<Double> before = read(series);
    double published = HTTP.metric("switchboard_publish_seconds_count");

    String message = Meta.text("27820000001", "one");
    number.receive(message, Meta.text("27820000001", "two"));
    number.postValue(Meta.list("messages", message)).expectReceipt(0, 1, 0);
    number.post("{unreadable").expectReceipt(0, 0, 1);
    Http.send(number.request(new byte[1]).setHeader("X-Hub-Signature-256", "no")).expect(401);

    Wait.withTimeout()
        .atMost(Duration.ofSeconds(20))
        .untilAsserted(
            () -> {
              List<Double> after = read(series);
              assertThat(
                      IntStream.range(0, series.size())
                          .map(i -> (int) (after.get(i) - before.get(i))))
                  .containsExactly(2, 1, 1, 3, 1, 1);
              // What earlier tests set going may publish too.
              assertThat(HTTP.metric("switchboard_publish_seconds_count"))
                  .isGreaterThanOrEqualTo(published + 4);
            });
  }

  @Test
  void theSendQueueShowsWithItsAge() {
    SendingNumber sending = SendingNumber.create("'messages_per_second':1");
    try (sending) {
      String people =
          IntStream.range(10, 40).mapToObj(i -> "'278200001" + i + "'").toList().toString();
      sending.send(people, SendingNumber.template("hello"), "'priority':3");

      Wait.until(
          "the queue to show",
          () ->
              HTTP.metric("switchboard_queued_notifications") >= 15
                  && HTTP.metric("switchboard_send_queue_age_seconds") > 0.5);
    }
    Wait.until(
        "the queue to empty",
        () ->
            Shared.NODE
                .postgres()
                .column(
                    "select 1 from conversation where send_due_at is not null and profile = '"
                        + sending.number().name()
                        + "'")
                .isEmpty());
  }

  @Test
  void noLabelComesFromARequest() {
    number.stubSession("27820000001", "ORDER");
    number.receive(Meta.text("27820000001", "hi"));
    Http.send(
        HTTP.anonymous("/webhooks/invented/" + number.name())
            .POST(HttpRequest.BodyPublishers.noBody()));

    assertThat(HTTP.metrics().text())
        .doesNotContain(number.name(), "27820000001", "ORDER", "invented");
  }

  @Test
  void withoutAnExporterACallersTraceIsStillCarriedOnAndNoneIsInvented() {
    Map<String, String> headers = Map.of("traced", TRACE, "malformed", "00-nonsense");
    headers.forEach(
        (words, header) ->
            Http.send(
                    number
                        .request(
                            number.bodyWith(Meta.list("messages", Meta.text("27820000001", words))))
                        .header("traceparent", header)
                        .header("tracestate", "shop=1"))
                .expectReceipt(1, 0, 0));
    number.receive(Meta.text("27820000001", "plain"));
    Http.send(
            HTTP.api("/emit")
                .header("traceparent", TRACE)
                .POST(
                    HttpRequest.BodyPublishers.ofString(
                        Http.json("{'mechanism':'evt','path':'" + number.name() + "'}"))))
        .expect(202);

    assertThat(Shared.KAFKA.settled(number::owns))
        .hasSize(6)
        .allSatisfy(
            record -> {
              boolean traced = record.message().path("text").asText().equals("traced");
              assertThat(record.headers().get("traceparent")).isEqualTo(traced ? TRACE : null);
              assertThat(record.headers().get("tracestate")).isEqualTo(traced ? "shop=1" : null);
            });
    assertThat(Shared.KAFKA.settled(record -> record.path().equals(number.name())).get(0).headers())
        .containsEntry("traceparent", TRACE);
  }
}
