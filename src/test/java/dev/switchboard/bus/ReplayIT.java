package dev.switchboard.bus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReplayIT {
  private static final String ANN = "27820000001";
  private final Room room = Room.create();
  private final Instant start = Instant.now();

  private Http.Answer replay(String members) {
    String id =
        room.http()
            .post("/replays", "{'from':'" + start + "'," + members + "}")
            .expect(202)
            .at("/id");
    return Wait.withTimeout()
        .until(
            () -> room.http().get("/replays/" + id), answer -> answer.at("/done").equals("true"));
  }

  private static boolean isReplayed(Published record) {
    return record.headers().containsKey("ce_replayid");
  }

  @Test
  void publishesMessagesAgainUnchangedWithoutActionsOrTriggers() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.stubSession(ANN, "STUB");
    number.specificReply(ANN, "wamid.question", "u1");
    room.register(Room.on("evt", number.incoming() + ".*"), room.runs("listener"));
    number.receive(Meta.text(ANN, "hi"), Meta.reply(ANN, "yes", "wamid.question"));
    List<Published> originals = number.events();

    Http.Answer replay = replay("'path':'" + number.incoming() + ".*'");

    assertThat(replay.at("/published")).isEqualTo("3");
    List<Published> again = number.events().stream().filter(ReplayIT::isReplayed).toList();
    assertThat(again).hasSize(3);
    for (int i = 0; i < again.size(); i++) {
      Map<String, String> headers = new HashMap<>(originals.get(i).headers());
      headers.put("ce_replayid", replay.at("/id"));
      assertThat(again.get(i).headers()).isEqualTo(headers);
      assertThat(again.get(i))
          .usingRecursiveComparison()
          .comparingOnlyFields("topic", "key", "size")
          .isEqualTo(originals.get(i));
      assertThat(again.get(i).value()).isEqualTo(originals.get(i).value());
    }
    assertThat(number.actions()).hasSize(2).noneMatch(ReplayIT::isReplayed);
  }

  @Test
  void takesOnlyThePathsAndTimesAskedFor() {
    room.emit("evt", "a.1");
    room.emit("evt", "b.1");
    Instant end = Instant.now();
    room.emit("evt", "a.2");

    replay("'to':'" + end + "','path':'" + room.path("a.#") + "'");

    assertThat(room.events().stream().filter(ReplayIT::isReplayed))
        .extracting(Published::path)
        .containsExactly(room.path("a.1"));
  }

  @Test
  void bringsALateRegistrationUpToDateAcrossPagesAndFiresNoOther() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.receive(
        IntStream.range(0, 600).mapToObj(i -> Meta.text(ANN, "m" + i)).toArray(String[]::new));
    room.emit("evt", "between.pages");
    String late = room.register(Room.on("cbh", number.incoming() + ".*"), room.runs("late"));
    room.register(Room.on("cbh", number.incoming() + ".from.#"), room.runs("better"));

    replay("'registration':'" + Room.uuid(late) + "'");

    List<Published> actions = room.actions();
    assertThat(actions).hasSize(600).allMatch(ReplayIT::isReplayed);
    assertThat(actions).extracting(Published::sequence).isSorted().doesNotHaveDuplicates();
    assertThat(room.ran()).containsOnly("late");
    assertThat(number.events()).noneMatch(ReplayIT::isReplayed);
  }

  @Test
  void aReplayedWebhookHasANewIdAndTheSameBody() {
    try (Receiver receiver = new Receiver()) {
      String registration = room.calls(receiver.url("/in"), "#");
      room.emit("evt", "a");

      Http.Answer replay = replay("'registration':'" + Room.uuid(registration) + "'");

      List<Receiver.Call> calls = receiver.awaitCalls("/in", 2);
      assertThat(calls.get(1).body()).isEqualTo(calls.get(0).body());
      assertThat(calls.get(1).header("webhook-id")).isNotEqualTo(calls.get(0).header("webhook-id"));
      assertThat(calls.get(1).header("ce-replayid")).isEqualTo(replay.at("/id"));
    }
  }

  @Test
  void aStuckTopicHoldsUpOnlyTheReplayToIt() throws SQLException {
    String stuck =
        room.register(
            Room.on("evt", room.path("a")), "'trigger_topic':{'name':'" + room.name() + "'}");
    room.emit("evt", "a");
    String topic = "heimdall.sub." + room.name();
    Postgres postgres = Shared.NODE.postgres();
    assertThat(room.events()).hasSize(1);
    // Another relay seems to have the topic, with a long backlog.
    try (Connection relay = postgres.connect();
        Statement statement = relay.createStatement()) {
      statement.execute("select pg_advisory_lock(" + 0x0B0C + ", " + topic.hashCode() + ")");
      postgres.execute(
          "insert into outbox (topic, record_key, ce_id, ce_type, ce_subject, ce_time, value)"
              + " select '"
              + topic
              + "', 'k', gen_random_uuid(), '', '', now(), '{}' from generate_series(0, 2000)");
      try {
        String waiting =
            room.http()
                .post(
                    "/replays",
                    "{'from':'" + start + "','registration':'" + Room.uuid(stuck) + "'}")
                .expect(202)
                .at("/id");
        assertThat(replay("'path':'" + room.path("a") + "'").at("/published")).isEqualTo("1");
        assertThat(room.http().get("/replays/" + waiting).at("/done")).isEqualTo("false");
      } finally {
        postgres.execute("delete from outbox where topic = '" + topic + "'");
      }
    }
  }
}
