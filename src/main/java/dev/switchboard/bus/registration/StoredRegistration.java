package dev.switchboard.bus.registration;

import dev.switchboard.platform.json.Json;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A registration's row: all of it as JSON, and beside that what firing it needs. */
@Entity
@Table(name = "registration")
class StoredRegistration {
  @Id UUID id;
  @Nullable String name;
  long version;
  String definition = "{}";
  boolean once;
  @Nullable String stubAction;
  @Nullable String topic;
  @Nullable String webhookUrl;
  @Nullable String webhookSecret;

  /** When the last of its events expires. */
  @Nullable Instant expiresAt;

  StoredRegistration() {}

  StoredRegistration(UUID id) {
    this.id = id;
  }

  boolean isLive(Instant now) {
    return expiresAt == null || expiresAt.isAfter(now);
  }

  Registration registration() {
    return Json.read(definition, Registration.class);
  }
}
