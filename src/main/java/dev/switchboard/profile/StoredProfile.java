package dev.switchboard.profile;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.secrets.SecretCipher;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;
import java.io.Serializable;
import java.time.Instant;
import org.hibernate.annotations.Formula;

/** A profile's row. Its settings are plain JSON, and its secrets are encrypted JSON. */
@Entity
@Table(name = "profile")
@IdClass(StoredProfile.Key.class)
class StoredProfile {
  record Key(String channel, String name) implements Serializable {}

  @Id String channel;
  @Id String name;
  long version;
  String settings = "{}";
  byte[] secrets = {};
  Instant createdAt;
  Instant updatedAt;

  /** Identifies the key that encrypted the secrets. */
  @Formula("substr(secrets, 1, " + SecretCipher.KEY_ID_BYTES + ")")
  byte[] keyId = {};

  StoredProfile() {}

  StoredProfile(ProfileId id, Instant now) {
    channel = id.channel();
    name = id.name();
    createdAt = now;
    updatedAt = now;
  }

  static boolean isValidName(String name) {
    return name.matches("[a-z0-9_-]{1,64}");
  }

  ProfileId id() {
    return new ProfileId(channel, name);
  }
}
