package dev.switchboard.bus.registration;

import dev.switchboard.platform.json.Json;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A registration's row. It has the definition as JSON, and repeats in columns what firing reads.
 */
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

  /** The registration expires when the last of its patterns does. */
  @Nullable Instant expiresAt;

  StoredRegistration() {}

  StoredRegistration(UUID id) {
    this.id = id;
  }

  void define(Registration saved) {
    name = saved.registrationName();
    definition = Json.write(saved);
    once = saved.onTriggerMethod().equals("remove");
    stubAction = saved.triggerStubaction() == null ? null : Json.write(saved.triggerStubaction());
    topic = saved.triggerTopic() == null ? null : saved.triggerTopic().name();
    webhookUrl = saved.triggerWebhook() == null ? null : saved.triggerWebhook().url();
    List<Instant> expiries =
        saved.events().values().stream().map(Registration.EventPattern::expiresAt).toList();
    expiresAt = Collections.max(expiries, Comparator.nullsLast(Comparator.naturalOrder()));
  }

  boolean isLive(Instant now) {
    return expiresAt == null || expiresAt.isAfter(now);
  }

  Registration registration() {
    return Json.read(definition, Registration.class);
  }
}
