package dev.switchboard.conversation;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.UUID;

/** One identifier of a conversation. Its key is a hash of the profile and the identifier. */
@Entity
@Table(name = "conversation_identifier")
class KnownIdentifier {
  @Id UUID key;
  UUID conversationId;
  String value;

  KnownIdentifier() {}

  KnownIdentifier(UUID key, UUID conversationId, String value) {
    this.key = key;
    this.conversationId = conversationId;
    this.value = value;
  }
}
