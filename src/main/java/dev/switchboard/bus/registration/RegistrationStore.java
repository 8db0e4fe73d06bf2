package dev.switchboard.bus.registration;

import dev.switchboard.bus.PatternIndex;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.webhook.WebhookSecrets;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads and writes registrations. Call it inside a transaction with entities. */
@ApplicationScoped
class RegistrationStore implements PanacheRepositoryBase<StoredRegistration, UUID> {
  private static final int PAGE_BYTES = 8 << 20;

  private final PatternIndex index;
  private final WebhookSecrets secrets;

  record Saved(Registration registration, boolean created) {}

  RegistrationStore(PatternIndex index, WebhookSecrets secrets) {
    this.index = index;
    this.secrets = secrets;
  }

  Saved save(Sql sql, Instant now, UUID id, Registration given) {
    StoredRegistration existing = findById(id, LockModeType.PESSIMISTIC_WRITE);
    boolean created = existing == null || !existing.isLive(now);
    StoredRegistration row = existing == null ? new StoredRegistration(id) : existing;
    Registration saved = given.saved(id, now);
    List<PatternIndex.Entry> entries =
        saved.events().values().stream()
            .map(
                e ->
                    new PatternIndex.Entry(e.mechanism(), new PathPattern(e.path()), e.expiresAt()))
            .toList();

    row.version =
        sql.query("select nextval('registration_version')", next -> next.getLong(1)).get(0);
    row.name = saved.registrationName();
    row.definition = Json.write(saved);
    row.once = "remove".equals(saved.onTriggerMethod());
    row.stubAction =
        saved.triggerStubaction() == null ? null : Json.write(saved.triggerStubaction());
    row.topic = saved.triggerTopic() == null ? null : saved.triggerTopic().name();
    if (row.topic != null) {
      claimTopic(sql, row.topic);
    }
    Registration.Webhook webhook = given.triggerWebhook();
    row.webhookUrl = webhook == null ? null : webhook.url();
    row.webhookSecret =
        webhook == null ? null : sealed(id, webhook.secret(), created ? null : row.webhookSecret);
    row.expiresAt = lastExpiry(entries);
    persistAndFlush(row);
    if (existing != null) {
      index.clear(sql, id);
    }
    index.add(sql, id, entries);
    return new Saved(saved, created);
  }

  /** Newest first, with one row more than the limit if there is one. */
  List<StoredRegistration> liveBefore(long version, Instant now, int limit) {
    return find(
            "version < ?1 and (expiresAt is null or expiresAt > ?2) order by version desc",
            version,
            now)
        .range(0, limit)
        .list();
  }

  List<UUID> newestLive(Sql sql, Instant now, int limit) {
    return sql.query(
        "select id from registration where expires_at is null or expires_at > ? order by version"
            + " desc limit ?",
        row -> row.getObject(1, UUID.class),
        now,
        limit);
  }

  /** The session would otherwise keep every row, of up to two megabytes, until the commit. */
  Optional<Registration> readAndRelease(UUID id) {
    Optional<StoredRegistration> row = findByIdOptional(id);
    row.ifPresent(getEntityManager()::detach);
    return row.map(StoredRegistration::registration);
  }

  /** How many of {@link #liveBefore} fit the memory of one answer. */
  int fitting(Sql sql, long version, Instant now, int limit) {
    long bytes = 0;
    int count = 0;
    for (int size :
        sql.query(
            "select octet_length(definition) from registration where version < ? and (expires_at is"
                + " null or expires_at > ?) order by version desc limit ?",
            row -> row.getInt(1),
            version,
            now,
            limit)) {
      bytes += size;
      count++;
      if (bytes > PAGE_BYTES) {
        return count;
      }
    }
    return limit;
  }

  /** Kafka never creates a topic whose name is another's but for dots and underscores. */
  private static void claimTopic(Sql sql, String name) {
    String folded = name.replace('.', '_');
    sql.update(
        "insert into subscription_topic (folded, name) values (?, ?) on conflict do nothing",
        folded,
        name);
    String first =
        sql.query(
                "select name from subscription_topic where folded = ?",
                row -> row.getString(1),
                folded)
            .get(0);
    Check.that(
        first.equals(name),
        "trigger_topic.name",
        "differs from the topic "
            + first
            + " only in . and _, which Kafka does not allow. Use that name, or another");
  }

  private String sealed(UUID id, @Nullable String given, @Nullable String kept) {
    return given == null ? Check.required(kept, "trigger_webhook.secret") : secrets.seal(id, given);
  }

  private static @Nullable Instant lastExpiry(List<PatternIndex.Entry> entries) {
    return Collections.max(
            entries,
            Comparator.comparing(
                PatternIndex.Entry::expiresAt, Comparator.nullsLast(Comparator.naturalOrder())))
        .expiresAt();
  }
}
