package dev.switchboard.message;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.UUID;

/**
 * A reference to a message by the provider's id.
 *
 * @param token the part that stays the same when the provider writes the id in another form
 */
public record MessageRef(@JsonValue String id, String token) {
  public static MessageRef exact(String id) {
    return new MessageRef(id, id);
  }

  /** Returns the key under which the database indexes this message. */
  public UUID key() {
    return Fingerprint.of(token);
  }
}
