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
    phoneNumberId = Limits.cut(metadata, "phone_number_id", Limits.ID + 1);
    displayNumber = Limits.cut(metadata, "display_phone_number", Limits.ID);
    error = firstError(errors);
    for (JsonNode entry : contactList) {
      Person contact = Person.ofContact(entry);
      contacts.add(contact);
      contact.identifiers().forEach(id -> contactsById.putIfAbsent(id.canonical(), contact));
    }
  }

  /** Pairs by id, never by position. An item that names nobody belongs to a sole contact. */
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

  /** A request body with one item, its own contact, and nothing of its neighbours. */
  byte[] bodyWithOnly(String list, byte[] item, Person named, boolean withError) {
    String shared =
        Json.write(
            new Shared(
                new Metadata(phoneNumberId, displayNumber),
                contactOf(named).stream().toList(),
                withError && error != null ? List.of(error) : List.of()));
    return Wrap.change(
        Wrap.around(
            "{\"field\":\"messages\",\"value\":"
                + shared.substring(0, shared.length() - 1)
                + ",\""
                + list
                + "\":[",
            item,
            "]}}"),
        "");
  }

  /** A change's value with the business number and these members, byte for byte. */
  byte[] valueWithOnly(Map<String, JsonSlice> members) {
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    value.writeBytes(
        ("{\"metadata\":" + Json.write(new Metadata(phoneNumberId, displayNumber)))
            .getBytes(UTF_8));
    members.forEach(
        (name, member) ->
            value.writeBytes(Wrap.around("," + Json.write(name) + ":", member.bytes(), "")));
    value.write('}');
    return value.toByteArray();
  }

  static @Nullable ProviderError firstError(JsonNode errors) {
    return error(errors.path(0));
  }

  static @Nullable ProviderError error(JsonNode error) {
    if (!error.isObject()) {
      return null;
    }
    String details =
        Limits.cut(
            error.has("error_data") ? error.path("error_data") : error,
            "details",
            Limits.ERROR_TEXT);
    String title = Limits.cut(error, error.has("title") ? "title" : "message", Limits.ERROR_TEXT);
    return new ProviderError(
        error.hasNonNull("code") ? Integer.valueOf(error.path("code").asInt()) : null,
        title,
        details);
  }
}
