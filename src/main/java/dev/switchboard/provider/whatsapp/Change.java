package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.JsonSlice;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the items of one change share: the business number, the contacts, and any error. */
final class Change {
  final @Nullable String phoneNumberId;
  final @Nullable String displayNumber;
  final @Nullable ProviderError error;
  private final List<Person> contacts = new ArrayList<>();
  private final Map<String, Person> contactsById = new HashMap<>();

  private record Metadata(@Nullable String phoneNumberId, @Nullable String displayPhoneNumber) {}

  private record Shared(Metadata metadata, List<Person> contacts, List<ProviderError> errors) {}

  Change(JsonNode metadata, List<JsonNode> contactList, JsonNode errors) {
    phoneNumberId = FieldLimits.cut(metadata, "phone_number_id", FieldLimits.ID + 1);
    displayNumber = FieldLimits.cut(metadata, "display_phone_number", FieldLimits.ID);
    error = MetaErrors.first(errors);
    for (JsonNode entry : contactList) {
      Person contact = Person.ofContact(entry);
      contacts.add(contact);
      contact.identifiers().forEach(id -> contactsById.putIfAbsent(id.canonical(), contact));
    }
  }

  /**
   * Finds the contact by id, because the lists may be in different orders. An item that names
   * nobody belongs to the only contact.
   */
  Optional<Person> contactOf(Person named) {
    if (named.unnamed()) {
      return contacts.size() == 1 ? Optional.of(contacts.get(0)) : Optional.empty();
    }
    return named.identifiers().stream()
        .map(id -> contactsById.get(id.canonical()))
        .filter(Objects::nonNull)
        .findFirst();
  }

  Person complete(Person named) {
    return contactOf(named).map(named::with).orElse(named);
  }

  /** Builds a request with only this item and its contact, for retrying it if it is parked. */
  byte[] bodyWithOnly(String list, byte[] item, Person named, boolean withError) {
    String shared =
        Json.write(
            new Shared(
                new Metadata(phoneNumberId, displayNumber),
                contactOf(named).stream().toList(),
                withError && error != null ? List.of(error) : List.of()));
    return Envelopes.change(
        Envelopes.around(
            "{\"field\":\"messages\",\"value\":"
                + shared.substring(0, shared.length() - 1)
                + ",\""
                + list
                + "\":[",
            item,
            "]}}"),
        "");
  }

  /** Builds a change's value from the business number and an exact copy of these members. */
  byte[] valueWithOnly(Map<String, JsonSlice> members) {
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    value.writeBytes(
        ("{\"metadata\":" + Json.write(new Metadata(phoneNumberId, displayNumber)))
            .getBytes(UTF_8));
    members.forEach(
        (name, member) ->
            value.writeBytes(Envelopes.around("," + Json.write(name) + ":", member.bytes(), "")));
    value.write('}');
    return value.toByteArray();
  }
}
