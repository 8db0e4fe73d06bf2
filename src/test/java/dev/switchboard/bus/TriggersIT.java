package dev.switchboard.bus;

import static dev.switchboard.bus.Room.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.webhook.NewDelivery;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.bus.webhook.Receiver.Answer;
import dev.switchboard.bus.webhook.Receiver.Call;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.json.Json;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TriggersIT {
  private final Room room = Room.create();
  private final Http http = room.http();
  private final Receiver receiver = new Receiver();

  @AfterEach
  void close() {
    receiver.close();
  }

  private static int number(Call call) {
    return Json.read(call.body()).at("/data/n").asInt();
  }

  @Test
  void anActionIsFilledFromTheEventAndACustomersTemplateStaysText() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String registration =
        room.register(
            on("cbh", number.incoming() + ".from.#"),
            """
            'trigger_stubaction':{'stubref':'%s','action_name':'on_{{message.type}}','message':'~~message.text',
              'data':{'said':'> {{message.text}}','sequence':'~~message.sequence','fixed':2,'link':'{{stuburl message.peer}}'}}
            """
                .formatted(room.name()));

    number.receive(Meta.text("27820000001", "~~data {{path}}"));

    Published event = number.onlyEvent();
    assertThat(room.actions()).hasSize(1);
    Published action = room.actions().get(0);
    assertThat(action.at("/action_name")).isEqualTo("on_text");
    assertThat(action.at("/message")).isEqualTo("~~data {{path}}");
    assertThat(action.message()).isEqualTo(event.message());
    assertThat(action.at("/cause/event_id")).isEqualTo(event.at("/id"));
    assertThat(action.at("/cause/registration")).isEqualTo(Room.uuid(registration));
    String data =
        "{'said':'> ~~data"
            + " {{path}}','sequence':1,'fixed':'2','link':'https://stubs.example/27820000001','heimdall':%s}";
    assertThat(action.value().path("data"))
        .isEqualTo(Json.read(Http.json(data).formatted(event.value())));
  }

  @Test
  void aTopicGetsACopyOfTheEvent() {
    room.register(on("rnd", room.path("#")), "'trigger_topic':{'name':'" + room.name() + "'}");

    room.emit("rnd", "a", "order-7", "{'n':1}");

    Published event = room.events().get(0);
    assertThat(room.kafka().settled(record -> record.topic().equals("heimdall.sub." + room.name())))
        .extracting(Published::key, Published::headers, Published::value)
        .containsExactly(tuple("order-7", event.headers(), event.value()));
  }

  @Test
  void aTemplateThatFailsIsADeadLetterUntilItIsMended() {
    String listening = on("evt", room.path("#"));
    String registration =
        room.register(
            listening, "'trigger_stubaction':{'stubref':'{{data.wrong}}','action_name':'a'}");
    room.emit("evt", "a", "k", "{'stub':'" + room.name() + "'}");

    JsonNode letter = room.awaitDeliveries(registration, "dead", 1).get(0);
    assertThat(letter.at("/attempts/0/error").asText()).contains("trigger_stubaction.stubref");
    assertThat(room.events()).hasSize(1);
    String retry = "/deliveries/" + letter.path("id").asText() + "/retry";
    http.post(retry, "").expect(422);

    http.put(
            registration,
            "{"
                + listening
                + ",'trigger_stubaction':{'stubref':'{{data.stub}}','action_name':'a'}}")
        .expect(200);
    http.post(retry, "").expect(202);
    http.post(retry, "").expect(409);
    assertThat(room.actions())
        .extracting(action -> action.value().at("/data/heimdall"))
        .containsExactly(room.events().get(0).value());
  }

  @Test
  void aResultPastTheLimitIsADeadLetterAndHoldsUpNobody() {
    String growing =
        room.register(
            on("evt", room.path("#")),
            "'trigger_stubaction':{'stubref':'s','action_name':'a','message':'"
                + "{{data.big}}".repeat(20)
                + "'}");
    room.keep("neighbour", "evt", "#");

    room.emit("evt", "a", "k", "{'big':'" + "x".repeat(100_000) + "'}");

    assertThat(room.awaitDeliveries(growing, "dead", 1).at("/0/attempts/0/error").asText())
        .contains("limit of 1048576 bytes");
    assertThat(room.ran()).containsExactly("neighbour");
  }

  @Test
  void aWebhookIsSignedAndOutlivesItsOneShot() throws Exception {
    String registration =
        room.register(
            on("evt", room.path("#")),
            Room.webhook(receiver.url("/in")),
            "'on_trigger_method':'remove'");

    room.emit("evt", "a", "k", "{'text':'é😀'}");

    Call call = receiver.awaitCalls("/in", 1).get(0);
    call.verify(Receiver.SECRET);
    assertThat(Json.read(call.body())).isEqualTo(room.events().get(0).value());
    JsonNode delivery = room.awaitDeliveries(registration, "delivered", 1).get(0);
    assertThat(delivery.path("id").asText()).isEqualTo(call.header("webhook-id"));
    assertThat(delivery.at("/attempts/0/http_status").asInt()).isEqualTo(200);
  }

  @Test
  void aFailureHoldsBackItsOwnConversationForAsLongAsTheEndpointAsks() {
    AtomicBoolean refused = new AtomicBoolean();
    receiver.answer(
        "/in",
        call ->
            number(call) == 1 && !refused.getAndSet(true)
                ? new Answer(429, Map.of("Retry-After", "3600"))
                : Answer.of(204));
    String registration = room.calls(receiver.url("/in"), "#");

    room.emit("evt", "a", "ann", "{'n':1}");
    room.emit("evt", "a", "ann", "{'n':2}");
    receiver.awaitCalls("/in", 1);
    room.emit("evt", "a", "bob", "{'n':3}");

    room.awaitDeliveries(registration, "delivered", 1);
    JsonNode held = room.awaitDeliveries(registration, "pending", 2).get(1);
    assertThat(Instant.parse(held.path("next_attempt_at").asText()))
        .isAfter(Instant.now().plusSeconds(3000));
    http.post("/deliveries/" + held.path("id").asText() + "/retry", "").expect(202);
    List<Call> calls = receiver.awaitCalls("/in", 4);
    assertThat(calls).extracting(TriggersIT::number).containsExactly(1, 3, 1, 2);
    assertThat(calls.get(2).header("webhook-id")).isEqualTo(calls.get(0).header("webhook-id"));
  }

  @Test
  void eachConversationArrivesInOrderThroughFailures() {
    Set<String> seen = ConcurrentHashMap.newKeySet();
    receiver.answer(
        "/in", call -> Answer.of(seen.add(call.body()) && seen.size() % 5 == 0 ? 500 : 200));
    WhatsAppNumber number = WhatsAppNumber.create();
    String registration =
        room.register(on("cbh", number.incoming() + ".*"), Room.webhook(receiver.url("/in")));

    Room.race(
        100,
        i ->
            number.request(
                number.bodyWith(Meta.list("messages", Meta.text("2782000000" + i % 5, "hi")))));

    room.awaitDeliveries(registration, "delivered", 100);
    Map<String, List<Integer>> sequences = new HashMap<>();
    for (Call call : receiver.calls("/in")) {
      JsonNode message = Json.read(call.body()).path("message");
      sequences
          .computeIfAbsent(message.path("peer").asText(), peer -> new ArrayList<>())
          .add(message.path("sequence").asInt());
    }
    assertThat(sequences.values()).hasSize(5).allSatisfy(each -> assertThat(each).isSorted());
  }

  @Test
  void aDeadLetterLetsItsConversationGoOnAndIsRetriedAtTheMendedUrl() throws Exception {
    receiver.answer("/old", call -> Answer.of(number(call) == 1 ? 500 : 200));
    String registration = room.calls(receiver.url("/old"), "#");
    room.emit("evt", "a", "k", "{'n':1}");
    room.emit("evt", "a", "k", "{'n':2}");

    assertThat(receiver.awaitCalls("/old", 4))
        .extracting(TriggersIT::number)
        .containsExactly(1, 1, 1, 2);
    String letter =
        "/deliveries/" + room.awaitDeliveries(registration, "dead", 1).at("/0/id").asText();
    assertThat(http.get(letter).expect(200).at("/event/data/n")).isEqualTo("1");

    String shown = http.get(registration).text();
    assertThat(shown).doesNotContain("secret");
    http.put(registration, shown.replace("/old", "/new")).expect(200);
    http.post(letter + "/retry", "").expect(202);

    receiver.awaitCalls("/new", 1).get(0).verify(Receiver.SECRET);
    room.awaitDeliveries(registration, "delivered", 2);
    assertThat(http.get(letter).json().path("attempts")).hasSize(4);
  }

  @Test
  void anEndpointThatNeverAnswersTakesOnlyItsShareOfCalls() {
    receiver.answer("/slow", call -> Answer.NEVER);
    String slow = room.calls(receiver.url("/slow"), "#");
    String fast = room.calls(receiver.url("/fast"), "#");

    Room.race(80, i -> room.emitting("evt", "a", "k" + i, "{}"));

    room.awaitDeliveries(fast, "delivered", 80);
    assertThat(receiver.awaitCalls("/slow", 32)).hasSize(32);
    room.awaitDeliveries(slow, "pending", 80);
  }

  @Test
  void aSecretIsNeitherStoredNorLoggedInTheClear() {
    room.calls(receiver.url("/in"), "#");
    String key = Receiver.SECRET.substring("whsec_".length());

    assertThat(Shared.NODE.postgres().column("select registration::text from registration"))
        .anyMatch(row -> row.contains(receiver.url("/in")))
        .noneMatch(row -> row.contains(key));
    assertThat(Shared.NODE.output()).doesNotContain(key);
  }

  @Test
  void aRunawayTemplateDoesNotCostALargeRequest() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String loops = "{{#each @root.message}}".repeat(8) + "{{/each}}".repeat(8);
    number.stubSession("27820000001", "STUB");
    String listening = on("evt", number.incoming() + ".*");
    String runaway =
        "'trigger_stubaction':{'stubref':'s','action_name':'a','message':'" + loops + "'}";
    List<String> registrations =
        Stream.generate(() -> room.register(listening, runaway)).limit(12).toList();
    room.register(
        listening,
        "'trigger_stubaction':{'stubref':'" + room.name() + "','action_name':'{{message.text}}'}");
    number.receive(
        IntStream.range(0, 400)
            .mapToObj(i -> Meta.text("27820000001", "hi"))
            .toArray(String[]::new));
    assertThat(room.awaitDeliveries(registrations.get(0), "dead", 400).findValuesAsText("error"))
        .allMatch(error -> error.contains("steps"));
    assertThat(room.ran()).hasSize(400).containsOnly("hi");
  }

  @Test
  void aHangingServerWithManyUrlsTakesOnlyItsShareOfCalls() {
    try (Receiver hanging = new Receiver()) {
      List<String> paths = IntStream.range(0, 40).mapToObj(i -> "/hook?stub=" + i).toList();
      for (String path : paths) {
        hanging.answer(path, call -> Answer.NEVER);
        room.calls(hanging.url(path), "slow");
      }
      IntSupplier calls = () -> paths.stream().mapToInt(path -> hanging.calls(path).size()).sum();
      String healthy = room.calls(receiver.url("/in"), "fast");
      Room.race(30, i -> room.emitting("evt", "slow", "k" + i, "{}"));
      Wait.until("the server's share", () -> calls.getAsInt() >= 128);
      room.emit("evt", "fast");
      room.awaitDeliveries(healthy, "delivered", 1);
      assertThat(calls.getAsInt()).isEqualTo(128);
      // Left to run out, their attempts would keep the node busy under the next tests.
      Shared.NODE
          .postgres()
          .execute("delete from delivery where path = '" + room.path("slow") + "'");
    }
  }

  @Test
  void aLaneMovesOnWhileOthersAreAddingToIt() throws SQLException {
    receiver.answer("/in", call -> new Answer(429, Map.of("Retry-After", "3600")));
    String registration = room.calls(receiver.url("/in"), "#");
    room.emit("evt", "a", "k", "{'n':1}");
    receiver.awaitCalls("/in", 1);
    String first =
        "/deliveries/" + room.awaitDeliveries(registration, "pending", 1).at("/0/id").asText();
    Wait.until("the failure", () -> http.get(first).json().has("next_attempt_at"));
    receiver.answer("/in", call -> Answer.of(200));
    try (Connection producer = Shared.NODE.postgres().connect();
        Statement statement = producer.createStatement()) {
      producer.setAutoCommit(false);
      statement.execute(
          "select from delivery_lane where id = '"
              + NewDelivery.lane(UUID.fromString(Room.uuid(registration)), "k")
              + "' for key share");
      http.post(first + "/retry", "").expect(202);
      Room.race(40, i -> room.emitting("evt", "a", "k", "{}"));
      room.awaitDeliveries(registration, "delivered", 41);
    }
    assertThat(receiver.calls("/in")).hasSize(42);
  }

  @Test
  void aTriggerThatCouldNeverWorkIsRefused() {
    String listening = on("evt", room.path("#"));
    room.register(listening, "'trigger_topic':{'name':'" + room.name() + ".paid'}");
    Map.of(
            "'trigger_topic':{'name':'" + room.name() + "_paid'}",
            room.name() + ".paid",
            "'trigger_stubaction':{'stubref':'s','action_name':'a','data':'~~a b'}",
            "must be an object")
        .forEach(
            (trigger, words) ->
                assertThat(
                        http.put(
                                "/registrations/" + UUID.randomUUID(),
                                "{" + listening + "," + trigger + "}")
                            .expect(400)
                            .text())
                    .contains(words));
  }

  @Test
  void erasingAConversationTakesItsDeadLettersAndNoOthers() {
    receiver.answer("/in", call -> Answer.of(410));
    WhatsAppNumber number = WhatsAppNumber.create();
    String registration =
        room.register(on("cbh", number.incoming() + ".*"), Room.webhook(receiver.url("/in")));
    number.receive(Meta.text("27820000001", "forget me"), Meta.text("27820000002", "keep me"));
    room.awaitDeliveries(registration, "dead", 2);

    http.delete(number.conversation("27820000001")).expect(204);

    assertThat(room.awaitDeliveries(registration, "dead", 1).at("/0/key").asText())
        .endsWith(":27820000002");
  }
}
