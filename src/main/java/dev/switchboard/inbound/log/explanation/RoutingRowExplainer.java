package dev.switchboard.inbound.log.explanation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.RoutingEvidence.CommandCheck;
import dev.switchboard.conversation.routing.RoutingEvidence.RecordSnapshot;
import dev.switchboard.inbound.log.DurationText;
import dev.switchboard.inbound.log.explanation.Explanation.Outcome;
import dev.switchboard.inbound.log.explanation.Explanation.Row;
import dev.switchboard.message.MessageType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Explains why each row of the routing table did or did not fit. The texts are part of the API. */
final class RoutingRowExplainer {
  private final RoutingEvidence evidence;
  private final MessageType type;

  private final List<Row> rows = new ArrayList<>();
  private boolean decided;

  private record Verdict(Outcome outcome, String reason, @Nullable UUID message) {}

  private RoutingRowExplainer(RoutingEvidence evidence) {
    this.evidence = evidence;
    this.type = requireNonNullElse(evidence.type(), MessageType.TEXT);
  }

  static List<Row> of(RoutingEvidence evidence) {
    RoutingRowExplainer explainer = new RoutingRowExplainer(evidence);
    if (evidence.automatic() != null) {
      explainer.add(
          "0",
          "automatic",
          fits(
              "It is a machine's answer ("
                  + evidence.automatic()
                  + "), which reaches no stub so that it starts no loop."));
    }
    explainer.add("1a", "chat", explainer.chat());
    explainer.add("1b", "command", explainer.command());
    explainer.addRecord("2", "specificreply", explainer.onlyForReplies(explainer.specificReply()));
    explainer.addRecord("3", "nextreply", explainer.onlyForReplies(explainer.nextReply()));
    explainer.addRecord("4", "stubsession", stubBinding("stubsession", evidence.stubSession()));
    explainer.add("5", "stubaddress", explainer.stubAddress());
    explainer.add(
        "6", evidence.defaultStub() == null ? "unsolicited" : "default", explainer.fallback());
    return explainer.rows;
  }

  private void addRecord(String row, String name, Verdict verdict) {
    String skipped = "It is a further copy of a mail, so only its address counts.";
    add(row, name, evidence.furtherCopy() ? noFit(skipped) : verdict);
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
    return switch (requireNonNullElse(evidence.command(), CommandCheck.NONE)) {
      case CHAT -> fits("The text is /chat with a valid stubref.");
      case CHAT_OFF -> nearMiss("The text is /chat, but the profile had chat_routing off.");
      case CHAT_WITHOUT_STUB -> nearMiss("The text is /chat, but no valid stubref follows it.");
      case COMMANDS_OFF -> noFit("The profile had commands off.");
      default -> noFit("It is not a /chat command.");
    };
  }

  private Verdict command() {
    if (type != MessageType.TEXT) {
      return noFit("Only a text message can be a command, and its type is " + type.label() + ".");
    }
    if (evidence.command() == null) {
      return noFit("The profile had commands off.");
    }
    return switch (evidence.command()) {
      case NONE -> noFit("The text does not start with a command.");
      case COMMANDS_OFF ->
          nearMiss("The text starts with a command, but the profile had commands off.");
      case OTHER_BOT ->
          nearMiss(
              "The command names a bot other than the profile's bot_username, so it is plain"
                  + " text.");
      case CHAT -> noFit("It counts as a chat.");
      default -> fits("The text starts with a command.");
    };
  }

  private Verdict specificReply() {
    RecordSnapshot record = evidence.specificReply();
    if (record == null) {
      return noFit(
          evidence.hasQuote()
              ? "The message that it replies to had no specific-reply uuid."
              : "It neither quotes a message nor taps a button.");
    }
    return record.hasExpired()
        ? nearMiss(
            "The message that it replies to had the uuid "
                + record.name()
                + ", which had expired "
                + duration(record.millisLeft())
                + " before.")
        : fits("It replies to a message with the uuid " + record.name() + ".");
  }

  private Verdict nextReply() {
    RoutingEvidence.UsedNextReplySnapshot usedUp = evidence.usedNextReply();
    return evidence.nextReply() == null && usedUp != null
        ? new Verdict(
            Outcome.NEAR_MISS,
            "A nextreply for "
                + usedUp.stubref()
                + " had been used up by another message "
                + duration(usedUp.age())
                + " before.",
            usedUp.message())
        : stubBinding("nextreply", evidence.nextReply());
  }

  private Verdict onlyForReplies(Verdict verdict) {
    if (type.isFromPerson()) {
      return verdict;
    }
    String rule = " type " + type.label() + " does not count as a reply.";
    return verdict.outcome() == Outcome.DECIDED
        ? nearMiss(verdict.reason() + " But the" + rule)
        : noFit("The" + rule);
  }

  private static Verdict stubBinding(String kind, @Nullable RecordSnapshot record) {
    if (record == null) {
      return noFit("There was no " + kind + ".");
    }
    String subject = "A " + kind + " for " + record.name();
    return record.hasExpired()
        ? nearMiss(subject + " had expired " + duration(record.millisLeft()) + " before.")
        : fits(
            subject
                + " had been set "
                + duration(record.ageMillis())
                + " before, "
                + (record.millisLeft() == null
                    ? "with no expiry."
                    : "and had " + duration(record.millisLeft()) + " left."));
  }

  private Verdict stubAddress() {
    if (evidence.addressedStub() != null) {
      return fits("It was sent to the address of " + evidence.addressedStub() + ".");
    }
    if (evidence.stubAddresses() == null) {
      return noFit("Only a mail can be addressed to a stub.");
    }
    return noFit(
        evidence.stubAddresses()
            ? "No recipient's local part is a dated stubref."
            : "The profile had stub_addresses off.");
  }

  private Verdict fallback() {
    if (decided) {
      return noFit("It takes only what no other row does.");
    }
    return fits(
        evidence.defaultStub() == null
            ? "No other row fitted, and the profile had no default_stubref."
            : "No other row fitted, so the profile's default_stubref, "
                + evidence.defaultStub()
                + ", got it.");
  }

  private static String duration(@Nullable Long millis) {
    return DurationText.of(Duration.ofMillis(requireNonNull(millis)));
  }

  private static Verdict fits(String reason) {
    return new Verdict(Outcome.DECIDED, reason, null);
  }

  private static Verdict nearMiss(String reason) {
    return new Verdict(Outcome.NEAR_MISS, reason, null);
  }

  private static Verdict noFit(String reason) {
    return new Verdict(Outcome.NO_FIT, reason, null);
  }
}
