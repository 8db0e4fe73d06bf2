package dev.switchboard.provider.whatsapp;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The sender of a message, and the identifiers of its conversation.
 *
 * @param from the person's phone number, or their user id if there is none
 * @param origin the group in a group chat, otherwise the person
 */
record Author(String from, @Nullable String name, String origin, PeerIdentifiers peer) {
  static Person namedIn(JsonNode message) {
    Person named = Person.in(message, "from", "from_user_id", "from_parent_user_id");
    JsonNode system = message.path("system");
    return named.unnamed() && system.isObject()
        ? IdChange.before(system).with(IdChange.after(system))
        : named;
  }

  static Author of(JsonNode message, Change change) throws UnroutableItemException {
    Person named = namedIn(message);
    Person person = change.complete(named);
    List<Identifier> identifiers = checked(person.identifiers(), "The message names no sender");
    String from = identifiers.get(0).value();
    String group = text(message, "group_id");
    JsonNode system = message.path("system");
    PeerIdentifiers peer;
    if (group != null) {
      peer = PeerIdentifiers.knownAs(checked(List.of(Identifier.exact(group)), ""));
    } else if (system.isObject()) {
      peer = IdChange.in(system, person).identifiers();
      checked(peer.identifiers(), "");
    } else {
      peer =
          PeerIdentifiers.writtenBy(new PeerIdentifiers.Person(identifiers, WhatsAppIds::isNumber));
    }
    return new Author(from, person.profile().name(), group == null ? from : group, peer);
  }

  static List<Identifier> checked(List<Identifier> identifiers, String ifNone)
      throws UnroutableItemException {
    if (identifiers.isEmpty()) {
      throw new UnroutableItemException(
          ifNone + ": it has no phone number or user id, and no sole contact to take one from.");
    }
    if (identifiers.stream().anyMatch(identifier -> identifier.value().length() > FieldLimits.ID)) {
      throw new UnroutableItemException(
          "A phone number, user id or group id is longer than the limit of "
              + FieldLimits.ID
              + " characters.");
    }
    return identifiers;
  }
}
