package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The chat in which a message was written.
 *
 * @param scope a prefix that distinguishes a business or guest chat from the bot's own chat with
 *     the same id
 */
record Chat(String scope, String id) {
  private static final Pattern ID = Pattern.compile("-?\\d{1,20}");
  private static final Pattern PEER = Pattern.compile("(guest:|business:(.{1,256}:)?)?-?\\d{1,20}");
  private static final int MAX_CONNECTION_ID_LENGTH = 256;

  /** Empty if the message names no chat. */
  static Optional<Chat> of(String kind, JsonNode message) {
    return Optional.ofNullable(idIn(message.path("chat"), "id"))
        .map(id -> new Chat(scope(kind, message), id));
  }

  static Identifier parsePeer(String typed) {
    String peer = typed.strip();
    Check.that(
        PEER.matcher(peer).matches(),
        "peer",
        "must be a Telegram chat id, such as 123456789 or -1001234567890, or the peer of an event");
    return Identifier.exact(peer);
  }

  /** Returns a numeric id as text, which cannot overflow, or null if it is not numeric. */
  static @Nullable String idIn(JsonNode parent, String field) {
    String id = UntrustedJsonReader.text(parent, field);
    return id != null && ID.matcher(id).matches() ? id : null;
  }

  boolean isBusiness() {
    return scope.startsWith("business:");
  }

  /** When a group becomes a supergroup, both get a notice, and the first to arrive links them. */
  PeerIdentifiers identifiers(JsonNode message) {
    Identifier own = Identifier.exact(scope + id);
    String to = idIn(message, "migrate_to_chat_id");
    if (to != null && !to.equals(id)) {
      return PeerIdentifiers.moved(own.value(), own, Identifier.exact(scope + to));
    }
    String from = idIn(message, "migrate_from_chat_id");
    return from == null || from.equals(id)
        ? PeerIdentifiers.knownAs(List.of(own))
        : PeerIdentifiers.moved(own.value(), Identifier.exact(scope + from), own);
  }

  private static String scope(String kind, JsonNode message) {
    String connection = UntrustedJsonReader.text(message, "business_connection_id");
    if (connection != null) {
      return "business:" + Text.cut(connection, MAX_CONNECTION_ID_LENGTH) + ":";
    }
    if (kind.contains("business")) {
      return "business:";
    }
    return kind.equals(Update.GUEST) || message.hasNonNull("guest_query_id") ? "guest:" : "";
  }
}
