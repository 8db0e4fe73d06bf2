package dev.switchboard.provider.whatsapp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.JsonSlice;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits one request into items. Only the smallest part that contains a fault is parked. */
final class EnvelopeReader {
  private static final int MAX_MEMBERS = 1_000;
  private static final int MAX_FIELD_LENGTH = 128;
  private static final String ITEM_LIMIT = "SWITCHBOARD_LIMITS_REQUEST_ITEMS";

  /** A parked notice keeps a hash of the items that arrived with it under this stored name. */
  private static final String SIBLINGS_MEMBER = "switchboard_beside";

  private static final Set<String> KNOWN_MEMBERS =
      Set.of("messaging_product", "metadata", "contacts", "messages", "statuses");

  private final UntrustedJsonReader json;
  private final int maxItems;
  private final Profile<WhatsAppSettings> signer;
  private final Supplier<Stream<Profile<WhatsAppSettings>>> allProfiles;
  private final List<InboundItem> items = new ArrayList<>(1);

  private static final class TooManyItems extends RuntimeException {}

  EnvelopeReader(
      UntrustedJsonReader json,
      int maxItems,
      Profile<WhatsAppSettings> signer,
      Supplier<Stream<Profile<WhatsAppSettings>>> allProfiles) {
    this.json = json;
    this.maxItems = maxItems;
    this.signer = signer;
    this.allProfiles = allProfiles;
  }

  List<InboundItem> read(byte[] body) {
    try {
      for (JsonSlice entry : list(JsonSlice.of(body).members(MAX_MEMBERS), "entry")) {
        readEntry(entry);
      }
      return items;
    } catch (UnreadableJson e) {
      return List.of(
          InboundItem.unreadable(signer, body, "The body cannot be read: " + e.reason() + "."));
    } catch (TooManyItems e) {
      String reason =
          "The body holds more than the limit of %s items (%s).".formatted(maxItems, ITEM_LIMIT);
      return List.of(InboundItem.unreadable(signer, body, reason));
    }
  }

  private void readEntry(JsonSlice slice) {
    try {
      Map<String, JsonSlice> entry = slice.members(MAX_MEMBERS);
      for (JsonSlice change : list(entry, "changes")) {
        try {
          readChange(entry, change);
        } catch (UnreadableJson e) {
          park(
              change.bytes(),
              "change",
              () -> Envelopes.change(change.bytes(), entryIdentity(entry)),
              e);
        }
      }
    } catch (UnreadableJson e) {
      park(slice.bytes(), "entry", () -> Envelopes.entry(slice.bytes()), e);
    }
  }

  private void readChange(Map<String, JsonSlice> entry, JsonSlice slice) throws UnreadableJson {
    Map<String, JsonSlice> members = slice.members(MAX_MEMBERS);
    JsonSlice valueSlice = members.get("value");
    Map<String, JsonSlice> value =
        valueSlice != null && valueSlice.isObject() ? valueSlice.members(MAX_MEMBERS) : Map.of();
    String field = Text.cut(tree(members.get("field")).asText(""), MAX_FIELD_LENGTH);
    JsonNode metadata = tree(value.get("metadata"));
    // Each contact is parsed separately, so that a malformed one loses only its own name.
    List<JsonNode> contacts =
        optionalList(value, "contacts").stream().map(this::treeOrNothing).toList();
    Change change = new Change(metadata, contacts, treeOrNothing(value.get("errors")));
    Destination destination = Destination.of(allProfiles, signer, change.phoneNumberId);

    // Other fields have lists of the same names, which are not traffic with a customer.
    boolean isTraffic = field.equals("messages") || field.isEmpty();
    List<JsonSlice> messages = isTraffic ? optionalList(value, "messages") : List.of();
    List<JsonSlice> statuses = isTraffic ? optionalList(value, "statuses") : List.of();
    ItemReader reader = new ItemReader(json, change, destination);
    messages.forEach(message -> add(reader.message(message.bytes())));
    statuses.forEach(status -> add(reader.status(status.bytes())));

    if (messages.isEmpty() && statuses.isEmpty()) {
      if (field.isBlank()) {
        throw new UnreadableJson("it names no `field`");
      }
      add(reader.notice(field, tree(valueSlice), slice.bytes(), entryIdentity(entry)));
    } else {
      addLeftoverNotice(reader, change, leftovers(value, reader.errorWasAttached()), entry);
    }
  }

  /** Returns the members that no item has published: errors, and lists of unknown kinds. */
  private Map<String, JsonSlice> leftovers(Map<String, JsonSlice> value, boolean errorWasAttached) {
    Map<String, JsonSlice> leftovers = new TreeMap<>();
    value.forEach(
        (name, member) -> {
          boolean unpublished =
              name.equals("errors")
                  ? !member.isEmpty() && !(errorWasAttached && treeOrNothing(member).size() == 1)
                  : member.isArray() && !member.isEmpty() && !KNOWN_MEMBERS.contains(name);
          if (unpublished) {
            leftovers.put(name, member);
          }
        });
    return leftovers;
  }

  private void addLeftoverNotice(
      ItemReader reader,
      Change change,
      Map<String, JsonSlice> leftovers,
      Map<String, JsonSlice> entry) {
    if (leftovers.isEmpty()) {
      return;
    }
    byte[] value = change.valueWithOnly(leftovers);
    byte[] ownPart = Envelopes.around("{\"field\":\"messages\",\"value\":", value, "}");
    // An error has no id or time, so only the items beside it distinguish it from an identical one.
    String entryIdentity = entryIdentity(entry, reader.itemsFingerprint().toString());
    try {
      add(reader.notice("messages", json.read(value), ownPart, entryIdentity));
    } catch (UnreadableJson e) {
      park(ownPart, "change", () -> Envelopes.change(ownPart, entryIdentity), e);
    }
  }

  private String entryIdentity(Map<String, JsonSlice> entry) {
    return entryIdentity(entry, label(entry, SIBLINGS_MEMBER));
  }

  /**
   * Returns what distinguishes identical notices, as JSON members such as {@code
   * "id":"1","time":"2",}. A parked item embeds them in its entry, so that a retry reads the same
   * values.
   */
  private String entryIdentity(Map<String, JsonSlice> entry, String siblings) {
    return member("id", label(entry, "id"))
        + member("time", label(entry, "time"))
        + (siblings.isEmpty() ? "" : member(SIBLINGS_MEMBER, siblings));
  }

  private String label(Map<String, JsonSlice> entry, String name) {
    return Text.cut(treeOrNothing(entry.get(name)).asText(""), FieldLimits.ID);
  }

  private static String member(String name, String value) {
    return "\"" + name + "\":" + Json.write(value) + ",";
  }

  private void park(byte[] part, String what, Supplier<byte[]> retryInput, UnreadableJson fault) {
    InboundItem whole =
        InboundItem.unreadable(
            signer, part, "The " + what + " cannot be read: " + fault.reason() + ".");
    add(new InboundItem(signer, whole.dedupeKeys(), whole.raw(), retryInput, whole.parsed()));
  }

  private void add(InboundItem item) {
    if (items.size() == maxItems) {
      throw new TooManyItems();
    }
    items.add(item);
  }

  private List<JsonSlice> list(Map<String, JsonSlice> parent, String name) throws UnreadableJson {
    List<JsonSlice> elements = optionalList(parent, name);
    if (elements.isEmpty()) {
      throw new UnreadableJson("it has no `" + name + "` list with anything in it");
    }
    return elements;
  }

  /** A value that is not a list is treated as a list with that one element. */
  private List<JsonSlice> optionalList(Map<String, JsonSlice> parent, String name)
      throws UnreadableJson {
    JsonSlice value = parent.get(name);
    return value == null
        ? List.of()
        : value.isArray() ? value.elements(maxItems, ITEM_LIMIT) : List.of(value);
  }

  private JsonNode tree(@Nullable JsonSlice slice) throws UnreadableJson {
    return slice == null ? MissingNode.getInstance() : json.read(slice.bytes());
  }

  /** Parses an optional detail, whose faults must not cause an item to be parked. */
  private JsonNode treeOrNothing(@Nullable JsonSlice slice) {
    try {
      return tree(slice);
    } catch (UnreadableJson e) {
      return MissingNode.getInstance();
    }
  }
}
