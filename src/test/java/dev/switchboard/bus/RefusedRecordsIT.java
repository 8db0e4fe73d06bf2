package dev.switchboard.bus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.LimitedTopic;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A topic takes 8,000 bytes, which is less than one of the producer's batches. */
class RefusedRecordsIT {
  private static final String ANN = "27820000001";
  private static final String PADDING = "x".repeat(3_000);

  private final Room room = Room.create();
  private final Http http = room.http();
  private final Postgres postgres = Shared.NODE.postgres();
  private final WhatsAppNumber number = WhatsAppNumber.create();
  private final LimitedTopic topic =
      LimitedTopic.create(Shared.NODE.kafka(), "heimdall.sub." + room.name(), 8_000);
  private String registration = "";

  @BeforeEach
  void subscribe() {
    registration =
        room.register(
            "'events':{'a':{'mechanism':'cbh','path':'%s.*'},'b':{'mechanism':'evt','path':'%s'}}"
                .formatted(number.incoming(), room.path("#")),
            "'trigger_topic':{'name':'" + room.name() + "'}");
  }

  @AfterEach
  void unsubscribe() {
    http.delete(registration).expect(204);
    topic.limitTo(LimitedTopic.USUAL_BYTES);
  }

  @Test
  void onlyTheOversizedRecordBecomesADeadLetterAndARetryPublishesIt() {
    number.receive(
        IntStream.range(0, 21)
            .mapToObj(i -> Meta.text("2782000000" + i % 7, i == 1 ? PADDING : "small " + i))
            .toArray(String[]::new));

    JsonNode letter = awaitDeadLetters(1).get(0);
    assertThat(onTheTopic()).hasSize(20);
    assertThat(Shared.NODE.output()).doesNotContain("Publishing to " + topic.name() + " fails");
    assertThat(onTheTopic())
        .filteredOn(record -> record.key().endsWith(ANN))
        .extracting(Published::sequence)
        .containsExactly(2L, 3L);
    assertThat(letter.path("trigger").asText()).isEqualTo("kafka");
    assertThat(letter.at("/attempts/0/error").asText()).contains("RecordTooLarge");
    Wait.until("the metric", () -> http.metric("switchboard_dead_letters") >= 1);
    Published original =
        number.events().stream()
            .filter(event -> event.at("/id").equals(letter.path("event_id").asText()))
            .findFirst()
            .orElseThrow();
    String delivery = "/deliveries/" + letter.path("id").asText();
    assertThat(http.get(delivery).json().at("/record/value")).isEqualTo(original.value());
    String message = "/messages/" + original.at("/message/id");
    assertThat(http.get(message).json().findValues("refused")).hasSize(1);
    Operator operator = Operator.of(Shared.NODE);
    assertThat(operator.page(message).text()).contains("refused by Kafka", "RecordTooLarge");
    assertThat(operator.page("/deliveries?status=dead").text()).contains(topic.name());

    JsonNode again = http.post(delivery + "/retry", "").expect(202).json();
    assertThat(again.path("status").asText()).isEqualTo("dead");
    assertThat(again.at("/attempts/1/error").asText()).contains("RecordTooLarge");
    topic.limitTo(LimitedTopic.USUAL_BYTES);
    assertThat(operator.follow(delivery + "/retry")).contains("status=delivered");

    http.post(delivery + "/retry", "").expect(409);
    assertThat(onTheTopic().subList(20, onTheTopic().size()))
        .extracting(Published::key, Published::headers, Published::value)
        .containsExactly(tuple(original.key(), original.headers(), original.value()));
    assertThat(http.get(message).json().findValues("refused")).isEmpty();
    assertThat(http.get(message).json().findValuesAsText("waiting")).containsOnly("false");
  }

  @Test
  void anEmitBecomesADeadLetterTooWhichExpires() {
    room.emit("evt", "a", "k", "{'big':'" + PADDING.repeat(3) + "'}");
    String id = awaitDeadLetters(1).get(0).path("id").asText();

    // A delivery's age is in its id.
    postgres.execute(
        """
        with aged as (update delivery set id = ('00000000' || substr(id::text, 9))::uuid where id = '%s' returning id)
        update refused_record set delivery_id = aged.id from aged where delivery_id = '%1$s'
        """
            .formatted(id));

    Wait.until(
        "the expiry",
        () -> !postgres.columnsHolding(topic.name()).contains("refused_record.topic"));
  }

  @Test
  void aRefusedActionIsErasedWithTheMessageThatCausedIt() {
    LimitedTopic actions = new LimitedTopic(Shared.NODE.kafka(), "heimdall.actions");
    number.stubSession(ANN, "STUB");
    number.events();
    actions.limitTo(100_000);
    try {
      number.receive(
          Meta.text(ANN, "in-a-refused-action" + PADDING.repeat(12)), Meta.text(ANN, "next"));
      assertThat(number.actions())
          .extracting(action -> action.at("/message"))
          .containsExactly("next");
    } finally {
      actions.limitTo(LimitedTopic.USUAL_BYTES);
    }
    Published event = number.events().get(0);
    JsonNode letter = http.get("/deliveries?event_id=" + event.at("/id")).json().at("/items/0");
    assertThat(letter.at("/record/key").asText()).isEqualTo("STUB");

    http.delete("/messages/" + event.at("/message/id")).expect(204);

    assertThat(postgres.columnsHolding("in-a-refused-action")).isEmpty();
  }

  @Test
  void anErasureRemovesItWhetherItCameBeforeOrAfterTheRefusal() throws SQLException {
    number.receive(Meta.text(ANN, "refused-then-erased" + PADDING));
    awaitDeadLetters(1);
    http.delete(number.conversation(ANN)).expect(204);
    whileTheRelayIsHeld(
        () -> {
          number.receive(Meta.text(ANN, "erased-then-refused" + PADDING));
          http.delete(number.conversation(ANN)).expect(204);
        });

    assertThat(onTheTopic()).isEmpty();
    assertThat(postgres.columnsHolding("refused-then-erased")).isEmpty();
    assertThat(postgres.columnsHolding("erased-then-refused")).isEmpty();
  }

  @Test
  void erasingTheSurvivorRemovesWhatWasRefusedAfterAMerge() throws SQLException {
    String byUserId = "'from_user_id':'ZA.4711','type':'text','text':{'body':'%s'}";
    number.receive(Meta.text(ANN, "the older conversation"));
    whileTheRelayIsHeld(
        () -> {
          number.receive(Meta.anonymous(byUserId.formatted("merged-then-refused" + PADDING)));
          number.receive(Meta.message(ANN, byUserId.formatted("both identifiers")));
        });
    awaitDeadLetters(1);

    http.delete(number.conversation(ANN)).expect(204);

    number.events();
    assertThat(postgres.columnsHolding("merged-then-refused")).isEmpty();
  }

  /** Takes the topic's advisory lock, as another node's relay would. */
  private void whileTheRelayIsHeld(Runnable steps) throws SQLException {
    try (Connection other = postgres.connect();
        Statement statement = other.createStatement()) {
      statement.execute("select pg_advisory_lock(2828, " + topic.name().hashCode() + ")");
      steps.run();
      assertThat(postgres.column("select topic from outbox")).contains(topic.name());
    }
  }

  private List<Published> onTheTopic() {
    return room.kafka().settled(record -> record.topic().equals(topic.name()));
  }

  private List<JsonNode> awaitDeadLetters(int count) {
    return Wait.withTimeout()
        .alias("a dead letter")
        .until(
            () ->
                http.get("/deliveries?status=dead&limit=500")
                    .json()
                    .path("items")
                    .valueStream()
                    .filter(letter -> letter.at("/record/topic").asText().equals(topic.name()))
                    .toList(),
            letters -> letters.size() == count);
  }
}
