package dev.switchboard.inbound.log.explanation;

import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.explanation.Explanation.Outcome;
import java.util.ArrayList;
import java.util.List;

/** Writes the few sentences that say where a message went, and why. */
final class ExplanationSummary {
  private ExplanationSummary() {}

  static String of(LogEntry entry, List<Explanation.Row> rows, int firings) {
    List<String> sentences = new ArrayList<>(List.of(destination(entry)));
    for (Explanation.Row row : rows) {
      if (row.outcome() == Outcome.NEAR_MISS || row.outcome() == Outcome.OUTRANKED) {
        sentences.add(row.reason());
      }
    }
    if (firings > 0) {
      sentences.add(firings == 1 ? "One registration fired." : firings + " registrations fired.");
    } else if (entry.stubref == null && !entry.paths().isEmpty()) {
      sentences.add("No registration fired.");
    }
    return String.join(" ", sentences);
  }

  private static String destination(LogEntry entry) {
    RouteKind kind = entry.kind();
    if (kind == null) {
      return "It is parked, and has reached nobody. " + entry.parkedReason;
    }
    String toStub = "It went to " + entry.stubref;
    return switch (kind) {
      case CHAT -> toStub + ", which its /chat command named.";
      case NEXTREPLY -> toStub + ", and used up that stub's nextreply.";
      case STUBSESSION -> toStub + ", which held the stubsession.";
      case STUBADDRESS -> toStub + ", to whose address it was sent.";
      case DEFAULT -> toStub + ", the profile's default, as no stub was waiting.";
      case UNSOLICITED -> "No stub was waiting, so it was published as unsolicited.";
      case COMMAND -> "It was published as a command, which goes to no stub by itself.";
      case SPECIFICREPLY ->
          "It was published as a specific reply, which goes to no stub by itself.";
      case AUTOMATIC -> "It was published as a machine's answer, which goes to no stub.";
      case NOTICE -> "It belongs to no conversation, so it was published as a notice.";
      case CONSENT ->
          "It answers Switchboard's own interaction request, so it acted on the stash and was not"
              + " routed.";
      case STATUS ->
          entry.paths().isEmpty()
              ? "It is a status of a notification that was not asked for or was already known, so"
                  + " it was not published."
              : "It is the status of an outgoing message, which skips the routing table.";
    };
  }
}
