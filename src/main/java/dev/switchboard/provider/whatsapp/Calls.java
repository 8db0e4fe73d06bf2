package dev.switchboard.provider.whatsapp;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import java.util.Comparator;
import java.util.List;

/** Meta opens the window when a person calls, answered or not, and when they accept a call. */
final class Calls {
  private Calls() {}

  /** Returns the notice itself if the change opens no window. */
  static ParsedItem read(
      JsonNode value, Change change, ProfileId profile, ParsedItem.Notice notice) {
    for (JsonNode call : value.path("calls")) {
      if ("USER_INITIATED".equalsIgnoreCase(text(call, "direction"))) {
        return opening(change.complete(Author.namedIn(call)), call, profile, notice);
      }
    }
    for (JsonNode status : value.path("statuses")) {
      if ("ACCEPTED".equalsIgnoreCase(text(status, "status"))) {
        return opening(change.complete(ItemReader.recipient(status)), status, profile, notice);
      }
    }
    return notice;
  }

  /** It merges nothing, because a notice's log entry could not explain a merge. */
  private static ParsedItem opening(
      Person person, JsonNode event, ProfileId profile, ParsedItem.Notice notice) {
    List<Identifier> ids =
        person.identifiers().stream().filter(id -> id.value().length() <= FieldLimits.ID).toList();
    if (ids.isEmpty()) {
      return notice;
    }
    // The user ids come first, because a number may have had another owner.
    List<Identifier> candidates =
        ids.stream().sorted(Comparator.comparing(id -> WhatsAppIds.isNumber(id.value()))).toList();
    PeerIdentifiers caller =
        PeerIdentifiers.firstKnownOf(ids.get(0).value(), candidates, List.of())
            .reserving(ids, List.of());
    String time = text(event, event.has("start_time") ? "start_time" : "timestamp");
    return new ParsedItem.Call(PeerLookup.of(profile, caller), MessageContent.time(time), notice);
  }
}
