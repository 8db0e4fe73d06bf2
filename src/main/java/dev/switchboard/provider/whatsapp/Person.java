package dev.switchboard.provider.whatsapp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A user, with whichever ids Meta supplied. It serializes as an entry of {@code contacts}. */
record Person(
    @Nullable String waId,
    @Nullable String userId,
    @Nullable String parentUserId,
    ContactProfile profile) {
  record ContactProfile(@Nullable String name) {}

  static Person ofContact(JsonNode contact) {
    Person ids = in(contact, "wa_id", "user_id", "parent_user_id");
    String name = FieldLimits.cut(contact.path("profile"), "name", FieldLimits.NAME);
    return new Person(ids.waId, ids.userId, ids.parentUserId, new ContactProfile(name));
  }

  /** An overlong id is kept one character past the limit, which is enough to refuse it. */
  static Person in(JsonNode node, String phoneField, String userField, String parentField) {
    return new Person(
        FieldLimits.cut(node, phoneField, FieldLimits.ID + 1),
        FieldLimits.cut(node, userField, FieldLimits.ID + 1),
        FieldLimits.cut(node, parentField, FieldLimits.ID + 1),
        new ContactProfile(null));
  }

  /** Returns the ids, with the phone number first. */
  List<Identifier> identifiers() {
    return Stream.of(waId, userId, parentUserId)
        .filter(Objects::nonNull)
        .map(WhatsAppIds::of)
        .toList();
  }

  boolean unnamed() {
    return waId == null && userId == null && parentUserId == null;
  }

  /** Fills the gaps from another description of the same person. */
  Person with(Person other) {
    return new Person(
        waId == null ? other.waId : waId,
        userId == null ? other.userId : userId,
        parentUserId == null ? other.parentUserId : parentUserId,
        profile.name() == null ? other.profile : profile);
  }
}
