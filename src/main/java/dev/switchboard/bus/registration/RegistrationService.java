package dev.switchboard.bus.registration;

import dev.switchboard.bus.Topics;
import dev.switchboard.bus.matching.PatternIndex;
import dev.switchboard.bus.outbox.Relay;
import dev.switchboard.bus.webhook.WebhookSecrets;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Saves, reads and deletes registrations. */
@Singleton
public final class RegistrationService {
  private final Database database;
  private final RegistrationRepository registrations;
  private final RegistrationValidator validator;
  private final PatternIndex index;
  private final WebhookSecrets secrets;
  private final Relay relay;
  private final Topics topics;

  public record Saved(Registration registration, boolean created) {}

  RegistrationService(
      Database database,
      RegistrationRepository registrations,
      RegistrationValidator validator,
      PatternIndex index,
      WebhookSecrets secrets,
      Relay relay,
      Topics topics) {
    this.database = database;
    this.registrations = registrations;
    this.validator = validator;
    this.index = index;
    this.secrets = secrets;
    this.relay = relay;
    this.topics = topics;
  }

  /** Creates or replaces the registration. Its timeouts start now. */
  public Saved save(UUID id, Registration given) {
    validator.check(given);
    return database.apiEntityTransaction((sql, now) -> store(sql, now, id, given));
  }

  public Optional<Registration> find(UUID id) {
    return database.apiEntityTransaction((sql, now) -> registrations.findLive(id, now));
  }

  public void delete(UUID id) {
    database.apiEntityTransaction((sql, now) -> registrations.delete("id", id));
  }

  public Page<Registration> list(int limit, @Nullable String cursor) {
    if (cursor != null && !cursor.matches("\\d{1,18}")) {
      throw RequestException.invalid("cursor", "must be the `next` of an earlier page");
    }
    long beforeVersion = cursor == null ? Long.MAX_VALUE : Long.parseLong(cursor);
    return database.apiEntityTransaction(
        (sql, now) -> registrations.livePage(beforeVersion, now, limit));
  }

  private Saved store(Sql sql, Instant now, UUID id, Registration given) {
    StoredRegistration existing = registrations.findById(id, LockModeType.PESSIMISTIC_WRITE);
    boolean created = existing == null || !existing.isLive(now);
    StoredRegistration row = existing == null ? new StoredRegistration(id) : existing;
    Registration saved = given.asSaved(id, now);
    row.define(saved);
    row.version =
        sql.query("select nextval('registration_version')", next -> next.getLong(1)).get(0);
    row.webhookSecret =
        encryptedSecret(id, given.triggerWebhook(), created ? null : row.webhookSecret);
    if (row.topic != null) {
      reserveTopic(sql, row.topic);
    }
    registrations.persistAndFlush(row);
    index.replace(
        sql,
        id,
        saved.events().values().stream()
            .map(
                event ->
                    new PatternIndex.IndexedPattern(
                        event.mechanism(), event.path(), event.expiresAt()))
            .toList());
    return new Saved(saved, created);
  }

  private @Nullable String encryptedSecret(
      UUID id, Registration.@Nullable WebhookTrigger webhook, @Nullable String stored) {
    if (webhook == null) {
      return null;
    }
    return webhook.secret() == null
        ? Check.required(stored, "trigger_webhook.secret")
        : secrets.encrypt(id, webhook.secret());
  }

  /** Refuses a name that differs from another only in dots and underscores, as Kafka would. */
  private void reserveTopic(Sql sql, String name) {
    String folded = name.replace('.', '_');
    sql.update("insert into subscription_topic values (?, ?) on conflict do nothing", folded, name);
    String select = "select name from subscription_topic where folded = ?";
    String first = sql.query(select, row -> row.getString(1), folded).get(0);
    String advice = " only in . and _, which Kafka does not allow. Use that name, or another";
    Check.that(
        first.equals(name), "trigger_topic.name", "differs from the topic " + first + advice);
    // The relay creates the topic, so that a consumer can subscribe before the first event.
    sql.afterCommit(() -> relay.wake(topics.subscription(name)));
  }
}
