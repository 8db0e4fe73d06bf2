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
import dev.switchboard.profile.ProfileSnapshot;
import dev.switchboard.profile.ProfileType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Splits a request into items at every level. What cannot be read is parked at the lowest level it
 * can.
 */
final class EnvelopeReader {
  private static final int MAX_MEMBERS = 1_000;
  private static final int LONGEST_FIELD = 128;
  private static final String ITEM_LIMIT = "SWITCHBOARD_LIMITS_REQUEST_ITEMS";
  private static final String BESIDE = "switchboard_beside";
  private static final Set<String> READ_MEMBERS =
      Set.of("messaging_product", "metadata", "contacts", "messages", "statuses");

  private final ProfileType<WhatsAppSettings> type;
  private final UntrustedJsonReader json;
  private final int maxItems;

  EnvelopeReader(ProfileType<WhatsAppSettings> type, UntrustedJsonReader json, int maxItems) {
    this.type = type;
    this.json = json;
    this.maxItems = maxItems;
  }

  List<InboundItem> read(ProfileSnapshot profiles, Profile<WhatsAppSettings> signer, byte[] body) {
    Request request = new Request(profiles, signer);
    try {
      for (JsonSlice entry : list(JsonSlice.of(body).members(MAX_MEMBERS), "entry")) {
        request.readEntry(entry);
      }
      return request.items;
    } catch (UnreadableJson e) {
      return List.of(
          InboundItem.unreadable(signer, body, "The body cannot be read: " + e.reason() + "."));
    } catch (TooManyItems e) {
      return List.of(
          InboundItem.unreadable(
              signer,
              body,
              "The body holds more than the limit of "
                  + maxItems
                  + " items ("
                  + ITEM_LIMIT
                  + ")."));
    }
  }

  private List<JsonSlice> list(Map<String, JsonSlice> parent, String name) throws UnreadableJson {
    List<JsonSlice> elements = optionalList(parent, name);
    if (elements.isEmpty()) {
      throw new UnreadableJson("it has no `" + name + "` list with anything in it");
    }
    return elements;
  }

  /** Anything but a list counts as a list of itself. */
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

  /** For what only adds detail, and must not park an item. */
  private JsonNode treeOrNothing(@Nullable JsonSlice slice) {
    try {
      return tree(slice);
    } catch (UnreadableJson e) {
      return MissingNode.getInstance();
    }
  }

  private static final class TooManyItems extends RuntimeException {}

  private final class Request {
    private final ProfileSnapshot profiles;
    private final Profile<WhatsAppSettings> signer;
    private final List<InboundItem> items = new ArrayList<>(1);

    Request(ProfileSnapshot profiles, Profile<WhatsAppSettings> signer) {
      this.profiles = profiles;
      this.signer = signer;
    }

    void readEntry(JsonSlice slice) {
      try {
        Map<String, JsonSlice> entry = slice.members(MAX_MEMBERS);
        for (JsonSlice change : list(entry, "changes")) {
          try {
            readChange(entry, change);
          } catch (UnreadableJson e) {
            park(change.bytes(), "change", () -> Wrap.change(change.bytes(), origin(entry)), e);
          }
        }
      } catch (UnreadableJson e) {
        park(slice.bytes(), "entry", () -> Wrap.entry(slice.bytes()), e);
      }
    }

    private void readChange(Map<String, JsonSlice> entry, JsonSlice slice) throws UnreadableJson {
      Map<String, JsonSlice> members = slice.members(MAX_MEMBERS);
      JsonSlice valueSlice = members.get("value");
      Map<String, JsonSlice> value =
          valueSlice != null && valueSlice.isObject() ? valueSlice.members(MAX_MEMBERS) : Map.of();
      String field = Text.cut(tree(members.get("field")).asText(""), LONGEST_FIELD);
      Change change =
          new Change(
              tree(value.get("metadata")), contacts(value), treeOrNothing(value.get("errors")));
      Destination destination =
          Destination.of(() -> profiles.all(type), signer, change.phoneNumberId);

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
        add(reader.notice(field, tree(valueSlice), slice.bytes(), origin(entry)));
      } else {
        noticeOfRest(reader, change, rest(value, reader.errorWasAttached()), entry);
      }
    }

    /** What no item has published: errors, and lists of a kind that Meta has yet to invent. */
    private Map<String, JsonSlice> rest(Map<String, JsonSlice> value, boolean errorWasAttached) {
      Map<String, JsonSlice> rest = new TreeMap<>();
      value.forEach(
          (name, member) -> {
            boolean unpublished =
                name.equals("errors")
                    ? !member.isEmpty() && !(errorWasAttached && treeOrNothing(member).size() == 1)
                    : member.isArray() && !member.isEmpty() && !READ_MEMBERS.contains(name);
            if (unpublished) {
              rest.put(name, member);
            }
          });
      return rest;
    }

    private void noticeOfRest(
        ItemReader reader,
        Change change,
        Map<String, JsonSlice> rest,
        Map<String, JsonSlice> entry) {
      if (rest.isEmpty()) {
        return;
      }
      byte[] value = change.valueWithOnly(rest);
      byte[] ownPart = Wrap.around("{\"field\":\"messages\",\"value\":", value, "}");
      // An error has no id or time, so only the items beside it tell it from an equal one.
      String origin = origin(entry, reader.itemsFingerprint().toString());
      try {
        add(reader.notice("messages", json.read(value), ownPart, origin));
      } catch (UnreadableJson e) {
        park(ownPart, "change", () -> Wrap.change(ownPart, origin), e);
      }
    }

    /** One by one, so that a bad contact costs only its own name. */
    private List<JsonNode> contacts(Map<String, JsonSlice> value) throws UnreadableJson {
      return optionalList(value, "contacts").stream()
          .map(EnvelopeReader.this::treeOrNothing)
          .toList();
    }

    private String origin(Map<String, JsonSlice> entry) {
      return origin(entry, label(entry, BESIDE));
    }

    /** What tells equal notices apart, as members of an entry, where a retry finds it again. */
    private String origin(Map<String, JsonSlice> entry, String beside) {
      return member("id", label(entry, "id"))
          + member("time", label(entry, "time"))
          + (beside.isEmpty() ? "" : member(BESIDE, beside));
    }

    private String label(Map<String, JsonSlice> entry, String name) {
      return Text.cut(treeOrNothing(entry.get(name)).asText(""), Limits.ID);
    }

    private static String member(String name, String value) {
      return "\"" + name + "\":" + Json.write(value) + ",";
    }

    private void park(byte[] part, String what, Supplier<byte[]> retryInput, UnreadableJson fault) {
      InboundItem whole =
          InboundItem.unreadable(
              signer, part, "The " + what + " cannot be read: " + fault.reason() + ".");
      add(new InboundItem(signer, whole.dedupeKeys(), whole.raw(), retryInput, whole.reading()));
    }

    private void add(InboundItem item) {
      if (items.size() == maxItems) {
        throw new TooManyItems();
      }
      items.add(item);
    }
  }
}
