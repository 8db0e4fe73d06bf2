package dev.switchboard.console.signin;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.Instant;
import java.util.UUID;

/** A signed-in browser. Its id is a hash of the cookie's token and the API key that was used. */
@Entity
class ConsoleSession {
  @Id UUID id;
  Instant expiresAt;

  ConsoleSession() {}

  ConsoleSession(UUID id, Instant expiresAt) {
    this.id = id;
    this.expiresAt = expiresAt;
  }
}
