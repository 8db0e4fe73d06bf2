package dev.switchboard.inbound.log.explanation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.conversation.routing.LiveRecords;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.profile.RoutingOptions;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The explainer is separate from the routing table, so both are given every combination. */
class RoutingRowExplainerTest {
  private static final Instant NOW = Instant.parse("2026-12-21T10:00:00Z");
  private static final ProfileId PROFILE = new ProfileId("telegram", "acme");
  private static final List<String> TEXTS =
      List.of(
          "hi",
          "/",
          "/track 1",
          "/chat",
          "/chat a.b",
          "/CHAT@ours order-1 hi",
          "/chat@theirs order-1",
          "/@ours");

  /** None, expired just now, and live for a microsecond. */
  private static StubBinding binding(int state) {
    return state == 0
        ? null
        : new StubBinding("order", null, NOW.minusSeconds(60), NOW.plusNanos((state - 1) * 1_000L));
  }

  @Test
  void exactlyTheRowThatDecidedIsSaidToHaveDecided() {
    Set<RouteKind> reached = new HashSet<>();
    for (MessageType type : List.of(MessageType.TEXT, MessageType.IMAGE, MessageType.REACTION)) {
      for (String text : TEXTS) {
        for (int flags = 0; flags < 32; flags++) {
          for (int records = 0; records < 27; records++) {
            reached.add(compare(type, text, flags, records));
          }
        }
      }
    }
    assertThat(reached).hasSize(9);
  }

  private static RouteKind compare(MessageType type, String text, int flags, int records) {
    Content.Builder draft = new Content.Builder();
    draft.type = type;
    draft.text = text;
    RoutingOptions options =
        new RoutingOptions(
            (flags & 1) > 0,
            (flags & 2) > 0,
            "ours",
            (flags & 4) > 0 ? Stubref.of("desk") : null,
            false,
            true);
    RoutableMessage arrival =
        new RoutableMessage(
            draft.sentBy("1"),
            "1",
            (flags & 8) > 0 ? Stubref.of("2026-12-21-A") : null,
            (flags & 16) > 0 ? "bounce" : null);
    StubBinding reply = binding(records % 3);
    StubBinding next = binding(records / 3 % 3);
    StubBinding session = binding(records / 9);
    LiveRecords live =
        new LiveRecords(
            StubBinding.ifLive(reply, NOW) == null ? null : "uuid",
            StubBinding.ifLive(next, NOW),
            StubBinding.ifLive(session, NOW));
    RouteKind kind =
        new RoutingTable("root").message(PROFILE, options, arrival, live).route().kind();

    RoutingEvidence seen =
        RoutingEvidence.of(
            options,
            arrival,
            RoutingEvidence.RecordSnapshot.of(reply, NOW),
            RoutingEvidence.RecordSnapshot.of(next, NOW),
            null,
            RoutingEvidence.RecordSnapshot.of(session, NOW));
    RoutingEvidence stored =
        StoredEvidence.read(new EvidenceWriter().write(seen, List.of())).routing();

    assertThat(stored).isEqualTo(seen);
    assertThat(
            RoutingRowExplainer.of(stored).stream()
                .filter(row -> row.outcome() == Explanation.Outcome.DECIDED)
                .map(Explanation.Row::name))
        .as(seen::toString)
        .containsExactly(kind.label());
    return kind;
  }
}
