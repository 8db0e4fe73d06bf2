package dev.switchboard.provider.whatsapp;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a system message says about a person's phone number and user ids. A new number comes with a
 * new user id, so {@code user_changed_user_id} also means that the old number has been left.
 *
 * @param named every id in the message, the sender's first
 * @param after the new ids. It has none if the message announces no change.
 */
record IdChange(List<Identifier> named, Person after) {
  /** The person's name comes earlier in the text, so it cannot supply these ids. */
  private static final Pattern CHANGED_FROM =
      Pattern.compile(" changed from ([A-Za-z]{2,4}\\.[A-Za-z0-9.]{1,140}) to (\\S{1,150})\\z");

  private static final Person NOBODY =
      new Person(null, null, null, new Person.ContactProfile(null));

  static IdChange in(JsonNode system, Person sender) {
    Person before = before(system);
    Person after = after(system);
    if (before.userId() == null) {
      before = before.with(previousInText(system, after));
    }
    List<Identifier> named =
        Stream.of(sender, before, after)
            .flatMap(one -> one.identifiers().stream())
            .distinct()
            .toList();
    String type = system.path("type").asText();
    boolean newUserId =
        after.userId() != null
            && (before.userId() == null
                ? type.contains("_changed_")
                : !after.userId().equals(before.userId()));
    String oldNumber = before.with(sender).waId();
    boolean newNumber =
        after.waId() != null
            && (oldNumber == null
                ? type.endsWith("_changed_number")
                : !WhatsAppIds.same(oldNumber, after.waId()));
    // A number that Meta shows beside the new user id is the new number.
    if (newUserId
        && before.waId() == null
        && !type.endsWith("_changed_number")
        && Objects.equals(after.userId(), sender.userId())) {
      after = after.with(sender);
    }
    return new IdChange(named, newUserId || newNumber ? after : NOBODY);
  }

  static Person before(JsonNode system) {
    return Person.in(system, "customer", "previous_user_id", "previous_parent_user_id");
  }

  static Person after(JsonNode system) {
    return Person.in(
        system,
        text(system, "new_wa_id") == null ? "wa_id" : "new_wa_id",
        "user_id",
        "parent_user_id");
  }

  PeerIdentifiers identifiers() {
    if (after.unnamed()) {
      return PeerIdentifiers.knownAs(named);
    }
    List<Identifier> current =
        Stream.of(after.userId(), after.waId(), after.parentUserId())
            .filter(Objects::nonNull)
            .map(WhatsAppIds::of)
            .toList();
    return PeerIdentifiers.changed(
        named, new PeerIdentifiers.Person(current, WhatsAppIds::isNumber));
  }

  /** Returns true if this change replaced the given user id with another. */
  boolean replaces(@Nullable String userId) {
    return userId != null
        && after.userId() != null
        && !userId.equals(after.userId())
        && named.contains(WhatsAppIds.of(userId));
  }

  /**
   * One form of the message has no {@code previous_user_id}, and names that id only in its text.
   */
  private static Person previousInText(JsonNode system, Person after) {
    Matcher match = CHANGED_FROM.matcher(system.path("body").asText());
    return match.find() && match.group(2).equals(after.userId())
        ? new Person(null, match.group(1), null, NOBODY.profile())
        : NOBODY;
  }
}
