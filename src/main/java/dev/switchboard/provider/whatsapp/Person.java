package dev.switchboard.provider.whatsapp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A WhatsApp user, by whichever ids came. It is written as an entry of Meta's {@code contacts}. */
record Person(
    @Nullable String waId, @Nullable String userId, @Nullable String parentUserId, Shown profile) {
  record Shown(@Nullable String name) {}

  static Person ofContact(JsonNode contact) {
    return in(contact, "wa_id", "user_id", "parent_user_id")
        .named(Limits.cut(contact.path("profile"), "name", Limits.NAME));
  }

  /** An overlong id is kept one character past the limit, which is enough to refuse it. */
  static Person in(JsonNode node, String phoneField, String userField, String parentField) {
    return new Person(
        Limits.cut(node, phoneField, Limits.ID + 1),
        Limits.cut(node, userField, Limits.ID + 1),
        Limits.cut(node, parentField, Limits.ID + 1),
        new Shown(null));
  }

  /** The phone number first. */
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

  private Person named(@Nullable String name) {
    return new Person(waId, userId, parentUserId, new Shown(name));
  }
}
