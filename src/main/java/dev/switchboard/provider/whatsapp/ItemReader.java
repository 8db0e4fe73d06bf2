package dev.switchboard.provider.whatsapp;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Content;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.SendReference;
import dev.switchboard.message.StatusReport;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the messages, statuses or notice of one change. */
final class ItemReader {
  private static final int MAX_STATUS_LENGTH = 64;

  private final UntrustedJsonReader json;
  private final Change change;
  private final Destination destination;
  private final List<String> identities = new ArrayList<>(1);
  private boolean errorWasAttached;

  @FunctionalInterface
  private interface Interpreter {
    ParsedItem read(JsonNode item, ProfileId profile) throws UnroutableItemException;
  }

  ItemReader(UntrustedJsonReader json, Change change, Destination destination) {
    this.json = json;
    this.change = change;
    this.destination = destination;
  }

  InboundItem message(byte[] raw) {
    return item("messages", raw, Author::namedIn, ItemReader::messageIdentity, this::readMessage);
  }

  InboundItem status(byte[] raw) {
    return item(
        "statuses", raw, ItemReader::recipient, ItemReader::statusIdentity, this::readStatus);
  }

  InboundItem notice(String field, JsonNode value, byte[] raw, String entryIdentity) {
    ParsedItem parsed = interpret(value, (body, profile) -> readNotice(field, body, profile));
    return destination.item(
        String.join("\n", "notice", field, entryIdentity, value.toString()),
        raw,
        () -> Envelopes.change(raw, entryIdentity),
        parsed);
  }

  /** Returns true if the change's error was published with a placeholder message. */
  boolean errorWasAttached() {
    return errorWasAttached;
  }

  /** Hashes the messages and statuses read so far. A redelivery gives the same hash. */
  UUID itemsFingerprint() {
    return Fingerprint.of(identities.toArray(String[]::new));
  }

  private InboundItem item(
      String list,
      byte[] raw,
      Function<JsonNode, Person> named,
      Function<JsonNode, Optional<String>> identity,
      Interpreter interpreter) {
    JsonNode node = MissingNode.getInstance();
    ParsedItem parsed;
    try {
      node = json.read(raw);
      parsed =
          node.isObject()
              ? interpret(node, interpreter)
              : new ParsedItem.Parked("The item is not a JSON object.");
    } catch (UnreadableJson e) {
      parsed = new ParsedItem.Parked("The item cannot be read: " + e.reason() + ".");
    }
    Person person = named.apply(node);
    String known = list + "\n" + identity.apply(node).orElseGet(() -> Fingerprint.ofBytes(raw));
    identities.add(known);
    // An error that the item does not take has its own notice, which a retry must not repeat.
    boolean withError = change.error != null && list.equals("messages") && takesChangesError(node);
    InboundItem item =
        destination.item(
            known, raw, () -> change.bodyWithOnly(list, raw, person, withError), parsed);
    return parsed instanceof ParsedItem.Message message
        ? item.withFiles(MessageContent.files(node, message.routable().content().attachments()))
        : item;
  }

  private ParsedItem interpret(JsonNode item, Interpreter interpreter) {
    try {
      return interpreter.read(item, destination.requireOwner().id());
    } catch (UnroutableItemException e) {
      return new ParsedItem.Parked(String.valueOf(e.getMessage()));
    }
  }

  private ParsedItem readMessage(JsonNode message, ProfileId profile)
      throws UnroutableItemException {
    Author author = Author.of(message, change);
    Content.Builder builder = MessageContent.read(message);
    builder.fromName = author.name();
    if (change.error != null && takesChangesError(message)) {
      builder.error = change.error;
      errorWasAttached = true;
    }
    Content content = builder.sentBy(author.from());
    RawJson data = WhatsAppData.ofMessage(content, change.displayNumber, profile.name(), message);
    boolean opensWindow = !"system".equals(text(message, "type"));
    return new ParsedItem.Message(
        PeerLookup.of(profile, author.peer()),
        RoutableMessage.of(content, author.origin()),
        peer -> data,
        opensWindow,
        ParsedItem.ReplyContextUpdate.UNCHANGED,
        null);
  }

  private ParsedItem readStatus(JsonNode status, ProfileId profile) throws UnroutableItemException {
    String value = FieldLimits.cut(status, "status", MAX_STATUS_LENGTH);
    if (value == null) {
      throw new UnroutableItemException("The status has no `status`.");
    }
    Person named = recipient(status);
    String group = "group".equals(text(status, "recipient_type")) ? named.waId() : null;
    List<Identifier> recipient =
        Author.checked(
            group != null ? List.of(Identifier.exact(group)) : change.complete(named).identifiers(),
            "The status names no recipient");
    SendReference reference =
        SendReference.parse(text(status, "biz_opaque_callback_data")).orElse(null);
    // Meta may name the person by an id that the conversation does not have yet, so the recipient
    // of the call is added.
    List<Identifier> known =
        reference == null || group != null
            ? recipient
            : Stream.concat(recipient.stream(), Stream.of(WhatsAppIds.of(reference.to())))
                .distinct()
                .toList();
    // The status of our own message belongs to its recipient, who may have left the number since.
    boolean hasOneId =
        reference != null && known.stream().map(Identifier::canonical).distinct().count() == 1;
    ProviderError error = MetaErrors.first(status.path("errors"));
    String id = text(status, "id");
    StatusReport report =
        new StatusReport(
            value.toLowerCase(Locale.ROOT),
            id == null ? null : Wamid.ref(id),
            reference,
            error == null ? null : MetaErrors.explained(error));
    return new ParsedItem.Status(
        hasOneId
            ? PeerLookup.addressed(profile, known.get(0))
            : PeerLookup.of(profile, PeerIdentifiers.knownAs(known)),
        report,
        WhatsAppData.ofOther(profile.name(), status));
  }

  private ParsedItem readNotice(String field, JsonNode value, ProfileId profile) {
    ParsedItem.Notice notice =
        new ParsedItem.Notice(field, WhatsAppData.ofOther(profile.name(), value));
    return field.equals("calls") ? Calls.read(value, change, profile, notice) : notice;
  }

  static Person recipient(JsonNode status) {
    return Person.in(status, "recipient_id", "recipient_user_id", "recipient_parent_user_id");
  }

  /** A placeholder has its own identity, because the real message may follow with the same id. */
  private static Optional<String> messageIdentity(JsonNode message) {
    return Optional.ofNullable(text(message, "id"))
        .map(id -> (MessageContent.isPlaceholder(message) ? "placeholder\n" : "id\n") + id);
  }

  /** A placeholder with no error of its own is explained by the change's. */
  private static boolean takesChangesError(JsonNode message) {
    return message.isObject()
        && MessageContent.isPlaceholder(message)
        && MetaErrors.first(message.path("errors")) == null;
  }

  /** All statuses of a message share its id, and in a group each participant has their own. */
  private static Optional<String> statusIdentity(JsonNode status) {
    String participant = text(status, "recipient_participant_id");
    return Optional.ofNullable(text(status, "id"))
        .map(
            id ->
                String.join(
                    "\n",
                    id,
                    status.path("status").asText(),
                    participant == null
                        ? status.path("recipient_participant_user_id").asText()
                        : participant));
  }
}
