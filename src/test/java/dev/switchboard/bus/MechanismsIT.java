package dev.switchboard.bus;

import static dev.switchboard.bus.Room.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.switchboard.bus.pattern.ReferenceMatcher;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.harness.description.LenientRequests;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class MechanismsIT {
  private static final String ANN = "27820000001";
  private final Room room = Room.create();

  @Test
  @LenientRequests
  void evtGoesToEveryMatchOfItsMechanism() {
    room.keep("exact", "evt", "a.b");
    room.keep("any", "EVT", "*");
    room.keep("tooShort", "evt", "#");
    room.keep("otherMechanism", "cbh", "a.b");

    room.emit("evt", "a.b");

    assertThat(room.ran()).containsExactlyInAnyOrder("exact", "any");
  }

  @Test
  void cbhGoesToTheBestAndThenToTheNextBest() {
    room.once("olderLiteral", "cbh", "a.*");
    room.once("newerLiteral", "cbh", "a.*");
    room.once("hash", "cbh", "#.b");
    room.keep("star", "cbh", "*");

    for (int i = 0; i < 5; i++) {
      room.emit("cbh", "a.b");
    }

    assertThat(room.ran()).containsExactly("newerLiteral", "olderLiteral", "hash", "star", "star");
  }

  @Test
  void rraSharesEvenlyAmongRacingEvents() {
    room.keep("a", "rra", "job");
    room.keep("b", "rra", "#");
    room.keep("c", "rra", "*");

    Room.race(60, i -> room.emitting("rra", "job", "k" + i, "{}"));

    assertThat(
            room.ran().stream().collect(Collectors.groupingBy(name -> name, Collectors.counting())))
        .isEqualTo(Map.of("a", 20L, "b", 20L, "c", 20L));
  }

  @Test
  void rndGoesToOneAndNotAlwaysTheSame() {
    room.keep("a", "rnd", "job");
    room.keep("b", "rnd", "*");

    for (int i = 0; i < 40; i++) {
      room.emit("rnd", "job");
    }
    assertThat(String.join("", room.ran()))
        .hasSize(40)
        .contains("a", "b")
        .as("not in turn")
        .containsAnyOf("aa", "bb");
  }

  @Test
  void rraEventsThatOnlyOneMatchesDoNotCostItsTurn() {
    room.keep("a", "rra", "#");
    room.keep("b", "rra", "shared");
    for (int i = 0; i < 4; i++) {
      room.emit("rra", "own");
      room.emit("rra", "own");
      room.emit("rra", "shared");
    }
    assertThat(room.actions())
        .filteredOn(action -> action.at("/cause/path").endsWith("shared"))
        .extracting(action -> action.at("/action_name"))
        .containsExactly("a", "b", "a", "b");
  }

  @Test
  void fiftyRacingEventsFireAOneShotOnceAndTheRestFallThrough() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String once =
        room.register(
            "'on_trigger_method':'remove'",
            "'events':{'emit':{'mechanism':'cbh','path':'%s'},'chat':{'mechanism':'cbh','path':'%s.from.#'}}"
                .formatted(room.path("go"), number.incoming()),
            room.runs("once"));
    room.keep("rest", "cbh", "*");
    room.register(on("cbh", number.incoming() + ".*"), room.runs("rest"));

    Room.race(
        50,
        i ->
            i % 2 == 0
                ? room.emitting("cbh", "go", "k" + i, "{}")
                : number.request(number.bodyWith(Meta.list("messages", Meta.text(ANN + i, "go")))));

    assertThat(room.ran()).hasSize(50).containsOnlyOnce("once");
    room.http().get(once).expect(404);
  }

  @Test
  void messagesOfOneBatchSeeTheOneShotsThatTheEarlierOnesUsed() {
    WhatsAppNumber number = WhatsAppNumber.create();
    room.register(on("cbh", number.incoming() + ".from.*"), room.runs("rest"));
    room.register(
        on("cbh", number.incoming() + ".from.#"),
        room.runs("once"),
        "'on_trigger_method':'remove'");

    number.receive(Meta.text(ANN, "1"), Meta.text(ANN, "2"), Meta.text(ANN, "3"));

    assertThat(room.ran()).containsExactly("once", "rest", "rest");
  }

  @Test
  void aSpecificReplyFiresAHandlerOfBothPathsOnceWithTheGeneralPath() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.specificReply(ANN, "wamid.question", "u1");
    room.register(on("cbh", number.incoming() + ".*"), room.runs("nextBest"));
    room.register(
        on("cbh", number.incoming() + ".#.*"), room.runs("both"), "'on_trigger_method':'remove'");

    number.receive(Meta.reply(ANN, "yes", "wamid.question"));

    assertThat(room.actions())
        .extracting(action -> action.at("/action_name"), action -> action.at("/cause/path"))
        .containsExactly(tuple("both", number.incoming() + ".specificreplyuuid.u1"));
  }

  @Test
  void eachPathOfASpecificReplyHasItsOwnWinner() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.specificReply(ANN, "wamid.question", "u1");
    room.register(on("cbh", number.incoming() + ".specificreplyuuid.#"), room.runs("general"));
    room.register(on("cbh", number.incoming() + ".from.*"), room.runs("personal"));
    room.register(on("cbh", number.incoming() + ".from.#"), room.runs("unsolicited"));

    number.receive(Meta.reply(ANN, "yes", "wamid.question"));

    assertThat(room.ran()).containsExactly("general", "personal");
  }

  @Test
  void aRegistrationSeesJustTheEventsBetweenItsSavingAndItsDeletion() {
    room.emit("evt", "before");
    String registration = room.keep("first", "evt", "#");
    room.emit("evt", "during");
    room.http()
        .put(registration, "{" + on("evt", room.path("x.#")) + "," + room.runs("second") + "}")
        .expect(200);
    room.emit("evt", "dropped");
    room.emit("evt", "x.y");
    room.http().delete(registration).expect(204);
    room.emit("evt", "x.after");

    assertThat(room.actions())
        .extracting(action -> action.at("/cause/path"))
        .containsExactly(room.path("during"), room.path("x.y"));
  }

  @Test
  void eachEventOfARegistrationExpiresByItself() {
    room.register(
        "'events':{'a':{'mechanism':'evt','path':'%s','timeout_seconds':0.1},'b':{'mechanism':'evt','path':'%s','timeout_seconds':3600}}"
            .formatted(room.path("brief"), room.path("long")),
        room.runs("partly"));
    String expiring =
        room.register(
            "'events':{'a':{'mechanism':'evt','path':'%s','timeout_seconds':0.1}}"
                .formatted(room.path("*")),
            room.runs("expired"));
    Wait.until("the expiry", () -> room.http().get(expiring).status() == 404);

    room.emit("evt", "brief");
    room.emit("evt", "long");

    assertThat(room.actions())
        .extracting(action -> action.at("/action_name"), action -> action.at("/cause/path"))
        .containsExactly(tuple("partly", room.path("long")));
  }

  /** Holds the index in PostgreSQL, and cbh's choice with its tie-break, against the reference. */
  @Test
  void seededPatternsReceiveWhatTheReferenceSays() {
    Random random = new Random(4);
    List<List<String>> patterns = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      List<String> pattern = segments(random, List.of("a", "b", "", "#"));
      if (random.nextInt(4) == 0) {
        pattern.add("*");
      }
      patterns.add(pattern);
      String path = room.path(String.join(".", pattern));
      room.register(on("evt", path), room.runs("evt" + i));
      room.register(on("cbh", path), room.runs("cbh" + i));
    }
    List<String> expected = new ArrayList<>();
    for (int n = 0; n < 40; n++) {
      List<String> path = segments(random, List.of("a", "b", "", "c"));
      String below = String.join(".", path);
      room.emit("*", below);
      int best = -1;
      for (int i = 0; i < patterns.size(); i++) {
        if (ReferenceMatcher.matches(patterns.get(i), path)) {
          expected.add("evt" + i + room.path(below));
          best =
              best >= 0 && ReferenceMatcher.beats(patterns.get(best), patterns.get(i)) ? best : i;
        }
      }
      if (best >= 0) {
        expected.add("cbh" + best + room.path(below));
      }
    }

    assertThat(room.actions())
        .extracting(action -> action.at("/action_name") + action.at("/cause/path"))
        .hasSizeGreaterThan(80)
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  private static List<String> segments(Random random, List<String> choices) {
    return random
        .ints(random.nextInt(1, 4), 0, choices.size())
        .mapToObj(choices::get)
        .collect(Collectors.toCollection(ArrayList::new));
  }
}
