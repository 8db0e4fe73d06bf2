package dev.switchboard.inbound.intake;

import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Exactly once and in order, under concurrency. */
class OrderIT {
  private static final String ANN = "27820000001";

  private final WhatsAppNumber number = WhatsAppNumber.create();

  private CompletableFuture<Http.Answer> post(String message) {
    return Http.sendAsync(number.request(number.bodyWith(list("messages", message))));
  }

  private List<Http.Answer> atOnce(int count, IntFunction<String> message) {
    return IntStream.range(0, count).mapToObj(i -> post(message.apply(i))).toList().stream()
        .map(answer -> answer.join().expect(200))
        .toList();
  }

  private List<Published> asConsumed(String topic) {
    return Shared.KAFKA.settled(record -> record.topic().equals(topic) && number.owns(record));
  }

  private static List<Long> oneTo(int last) {
    return LongStream.rangeClosed(1, last).boxed().toList();
  }

  @Test
  void fiftyConcurrentMessagesUseANextReplyOnceAndArriveInSequence() {
    number.stubSession(ANN, "SESSION");
    number.nextReply(ANN, "NEXT");

    atOnce(50, i -> text(ANN, "message " + i));

    List<Published> events = asConsumed("heimdall.evt");
    assertThat(events).extracting(Published::sequence).isEqualTo(oneTo(50));
    assertThat(events)
        .filteredOn(event -> event.kind().equals("nextreply"))
        .extracting(Published::sequence)
        .containsExactly(1L);
    assertThat(asConsumed("heimdall.actions"))
        .filteredOn(action -> action.key().equals("SESSION"))
        .extracting(Published::sequence)
        .isEqualTo(oneTo(50).subList(1, 50));
  }

  @Test
  void fiftyConcurrentCopiesPublishOnce() {
    String message = text(ANN, "once");
    assertThat(atOnce(50, i -> message))
        .filteredOn(answer -> answer.at("/accepted").equals("1"))
        .hasSize(1);
    assertThat(number.events()).hasSize(1);
  }

  @Test
  void aRedeliveryUsesUpNoNextReply() {
    String message = text(ANN, "once");
    number.receive(message);
    number.nextReply(ANN, "NEXT");
    post(message).join().expectReceipt(0, 1, 0);
    number.receive(text(ANN, "the answer"));
    assertThat(number.actions())
        .extracting(action -> action.key() + " " + action.at("/message"))
        .containsExactly("NEXT the answer");
  }

  @Test
  void newSendersOpenOneConversationEachAcrossPartitions() {
    atOnce(200, i -> text("278300000" + (i % 20), "album"));

    List<Published> events = asConsumed("heimdall.cbh");
    assertThat(events.stream().map(Published::partition).distinct()).hasSizeGreaterThan(3);
    assertThat(
            events.stream()
                .collect(
                    Collectors.groupingBy(
                        event -> event.at("/message/conversation_id"),
                        Collectors.mapping(Published::sequence, Collectors.toList())))
                .values())
        .hasSize(20)
        .containsOnly(oneTo(10));
  }

  @Test
  void aThousandItemsOfOneSenderKeepTheirOrder() {
    number.receive(
        IntStream.rangeClosed(1, 1_000)
            .mapToObj(i -> text(ANN, Integer.toString(i)))
            .toArray(String[]::new));
    assertThat(asConsumed("heimdall.cbh"))
        .extracting(event -> Long.parseLong(event.at("/message/text")))
        .isEqualTo(oneTo(1_000));
  }

  @Test
  void aConversationThatAnotherTransactionHoldsDelaysOnlyItself() throws SQLException {
    number.stubSession(ANN, "SESSION");
    CompletableFuture<Http.Answer> held;
    try (Connection other = Shared.NODE.postgres().connect();
        Statement statement = other.createStatement()) {
      other.setAutoCommit(false);
      statement.execute(
          "select from conversation where profile = '" + number.name() + "' for update");
      held = post(text(ANN, "waits"));
      atOnce(20, i -> text("27820000002", "passes"));
      assertThat(held).isNotDone();
    }
    held.join().expectReceipt(1, 0, 0);
    assertThat(number.events()).hasSize(21);
  }

  @Test
  void oneSendersBacklogDoesNotHoldUpAnother() {
    int backlog = 3_500;
    number.receive(
        IntStream.range(0, backlog).mapToObj(i -> text(ANN, "x")).toArray(String[]::new));
    number.receive(text("27820000002", "passes"));
    Postgres postgres = Shared.NODE.postgres();
    String waiting = " from outbox where record_key = 'whatsapp:" + number.name() + ":";

    Wait.until(
        "the other sender's event",
        () -> postgres.column("select id" + waiting + "27820000002' limit 1").isEmpty());
    // In one queue, the other's event would enter a head of 2,000 only after that much was gone.
    assertThat(postgres.column("select id" + waiting + ANN + "'")).hasSizeGreaterThan(2_000);

    // The test need not wait for the end of the backlog.
    postgres.execute(
        "delete" + waiting + ANN + "' and (value::json #>> '{message,sequence}')::int > 300");
    assertThat(asConsumed("heimdall.cbh"))
        .filteredOn(event -> event.key().endsWith(ANN))
        .extracting(Published::sequence)
        .startsWith(oneTo(300).toArray(Long[]::new));
  }
}
