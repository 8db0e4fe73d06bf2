package dev.switchboard.provider.whatsapp;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;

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

  /** It looks up one identifier, because a notice's log entry could not explain a merge. */
  private static ParsedItem opening(
      Person person, JsonNode event, ProfileId profile, ParsedItem.Notice notice) {
    String time = text(event, event.has("start_time") ? "start_time" : "timestamp");
    return person.identifiers().stream()
        .filter(identifier -> identifier.value().length() <= FieldLimits.ID)
        .findFirst()
        .<ParsedItem>map(
            peer ->
                new ParsedItem.Call(
                    PeerLookup.of(profile, peer), MessageContent.time(time), notice))
        .orElse(notice);
  }
}
