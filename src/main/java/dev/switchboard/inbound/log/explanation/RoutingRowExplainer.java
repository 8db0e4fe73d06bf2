package dev.switchboard.inbound.log.explanation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.RoutingEvidence.Held;
import dev.switchboard.conversation.routing.RoutingEvidence.Slash;
import dev.switchboard.inbound.log.DurationText;
import dev.switchboard.inbound.log.explanation.Explanation.Outcome;
import dev.switchboard.inbound.log.explanation.Explanation.Row;
import dev.switchboard.message.MessageType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Puts into words why each row of the routing table did or did not fit. */
final class RoutingRowExplainer {
  private final RoutingEvidence seen;
  private final MessageType type;

  private final List<Row> rows = new ArrayList<>();
  private boolean decided;

  private record Verdict(Outcome outcome, String reason, @Nullable UUID message) {}

  private RoutingRowExplainer(RoutingEvidence seen) {
    this.seen = seen;
    this.type = requireNonNullElse(seen.type(), MessageType.TEXT);
  }

  static List<Row> of(RoutingEvidence seen) {
    RoutingRowExplainer table = new RoutingRowExplainer(seen);
    if (seen.automatic() != null) {
      table.add(
          "0",
          "automatic",
          fits(
              "It is a machine's answer ("
                  + seen.automatic()
                  + "), which reaches no stub so that it starts no loop."));
    }
    table.add("1a", "chat", table.chat());
    table.add("1b", "command", table.command());
    table.add("2", "specificreply", table.onlyForReplies(table.specificReply()));
    table.add("3", "nextreply", table.onlyForReplies(table.nextReply()));
    table.add("4", "stubsession", bound("stubsession", seen.stubSession()));
    table.add("5", "stubaddress", table.stubAddress());
    table.add("6", seen.defaultStub() == null ? "unsolicited" : "default", table.otherwise());
    return table.rows;
  }

  private void add(String row, String name, Verdict verdict) {
    Outcome outcome = verdict.outcome();
    String reason = verdict.reason();
    if (decided) {
      outcome = outcome == Outcome.DECIDED ? Outcome.OUTRANKED : Outcome.NOT_REACHED;
      reason += outcome == Outcome.OUTRANKED ? " But an earlier row decided." : "";
    }
    decided |= outcome == Outcome.DECIDED;
    rows.add(new Row(row, name, outcome, reason, verdict.message()));
  }

  private Verdict chat() {
    return switch (requireNonNullElse(seen.slash(), Slash.NONE)) {
      case CHAT -> fits("The text is /chat with a valid stubref.");
      case CHAT_OFF -> nearly("The text is /chat, but the profile had chat_routing off.");
      case CHAT_WITHOUT_STUB -> nearly("The text is /chat, but no valid stubref follows it.");
      case COMMANDS_OFF -> no("The profile had commands off.");
      default -> no("It is not a /chat command.");
    };
  }

  private Verdict command() {
    if (type != MessageType.TEXT) {
      return no("Only a text message can be a command, and its type is " + type.label() + ".");
    }
    if (seen.slash() == null) {
      return no("The profile had commands off.");
    }
    return switch (seen.slash()) {
      case NONE -> no("The text does not start with a command.");
      case COMMANDS_OFF ->
          nearly("The text starts with a command, but the profile had commands off.");
      case OTHER_BOT ->
          nearly(
              "The command names a bot other than the profile's bot_username, so it is plain"
                  + " text.");
      case CHAT -> no("It counts as a chat.");
      default -> fits("The text starts with a command.");
    };
  }

  private Verdict specificReply() {
    Held record = seen.specificReply();
    if (record == null) {
      return no(
          seen.quotes()
              ? "The message that it replies to had no specific-reply uuid."
              : "It neither quotes a message nor taps a button.");
    }
    return record.hasExpired()
        ? nearly(
            "The message that it replies to had the uuid "
                + record.name()
                + ", which had expired "
                + span(record.left())
                + " before.")
        : fits("It replies to a message with the uuid " + record.name() + ".");
  }

  private Verdict nextReply() {
    RoutingEvidence.UsedUp usedUp = seen.usedUp();
    return seen.nextReply() == null && usedUp != null
        ? new Verdict(
            Outcome.NEAR_MISS,
            "A nextreply for "
                + usedUp.stubref()
                + " had been used up by another message "
                + span(usedUp.age())
                + " before.",
            usedUp.message())
        : bound("nextreply", seen.nextReply());
  }

  private Verdict onlyForReplies(Verdict verdict) {
    if (type.isReply()) {
      return verdict;
    }
    String rule = " type " + type.label() + " does not count as a reply.";
    return verdict.outcome() == Outcome.DECIDED
        ? nearly(verdict.reason() + " But the" + rule)
        : no("The" + rule);
  }

  private static Verdict bound(String kind, @Nullable Held record) {
    if (record == null) {
      return no("There was no " + kind + ".");
    }
    String subject = "A " + kind + " for " + record.name();
    return record.hasExpired()
        ? nearly(subject + " had expired " + span(record.left()) + " before.")
        : fits(
            subject
                + " had been set "
                + span(record.age())
                + " before, "
                + (record.left() == null
                    ? "with no expiry."
                    : "and had " + span(record.left()) + " left."));
  }

  private Verdict stubAddress() {
    if (seen.addressedStub() != null) {
      return fits("It was sent to the address of " + seen.addressedStub() + ".");
    }
    if (seen.stubAddresses() == null) {
      return no("Only a mail can be addressed to a stub.");
    }
    return no(
        seen.stubAddresses()
            ? "No recipient's local part is a dated stubref."
            : "The profile had stub_addresses off.");
  }

  private Verdict otherwise() {
    if (decided) {
      return no("It takes only what no other row does.");
    }
    return fits(
        seen.defaultStub() == null
            ? "No other row fitted, and the profile had no default_stubref."
            : "No other row fitted, so the profile's default_stubref, "
                + seen.defaultStub()
                + ", got it.");
  }

  private static String span(@Nullable Long millis) {
    return DurationText.of(Duration.ofMillis(requireNonNull(millis)));
  }

  private static Verdict fits(String reason) {
    return new Verdict(Outcome.DECIDED, reason, null);
  }

  private static Verdict nearly(String reason) {
    return new Verdict(Outcome.NEAR_MISS, reason, null);
  }

  private static Verdict no(String reason) {
    return new Verdict(Outcome.NO_FIT, reason, null);
  }
}
