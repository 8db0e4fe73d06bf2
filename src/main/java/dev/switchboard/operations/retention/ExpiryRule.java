package dev.switchboard.operations.retention;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What expires, and when. Each is one statement that takes a table from its oldest end. */
enum ExpiryRule {
  MESSAGES("message_log", Key.ID, "id", "true", RetentionPeriods::log),
  EMITS("emit_log", Key.ID, "id", "true", RetentionPeriods::log),
  MESSAGE_FILES("file", Key.TIME, "created_at", "message_id is not null", RetentionPeriods::log),
  UPLOADS(
      "file",
      Key.TIME,
      "created_at",
      "message_id is null and discard_at is null",
      RetentionPeriods::uploads),
  DELIVERIES("delivery", Key.ID, "id", "status <> 'pending'", RetentionPeriods::log),
  ERASED_DELIVERIES(
      "delivery", Key.ID, "id", "erased and status <> 'pending'", periods -> Duration.ZERO),
  // One may be stashed for seven days, and its statuses come after that.
  NOTIFICATIONS("notification", Key.ID, "id", ExpiryRule.SETTLED, RetentionPeriods::atLeastDedupe),
  PROVIDER_IDS(
      "sent_message",
      Key.ID,
      "notification_id",
      "not exists (select from notification where id = notification_id)",
      RetentionPeriods::atLeastDedupe),
  REPLAYS("replay", Key.ID, "id", "done", RetentionPeriods::atLeastDedupe),
  RELAY_RECEIPTS("relay_receipt", Key.ID, "highest_id", "true", RetentionPeriods::log),
  TRAFFIC("traffic", Key.TIME, "minute", "true", periods -> Duration.ofDays(8)),
  CONSOLE_SESSIONS("console_session", Key.TIME, "expires_at", "true", periods -> Duration.ZERO),
  DEDUPE_KEYS("dedupe_key", Key.TIME, "seen_at", "true", periods -> RetentionPeriods.DEDUPE),
  IDEMPOTENCY_KEYS(
      "idempotency_key", Key.TIME, "created_at", "true", periods -> RetentionPeriods.DEDUPE),
  REGISTRATIONS(
      "registration", Key.TIME, "expires_at", "true", periods -> RetentionPeriods.TRANSACTION),
  SPECIFIC_REPLIES(
      "specific_reply", Key.TIME, "expires_at", "true", periods -> RetentionPeriods.DEAD_RECORDS),
  STUBSESSIONS(
      "conversation",
      Key.TIME,
      "stubsession_expires_at",
      "true",
      periods -> RetentionPeriods.DEAD_RECORDS),
  NEXTREPLIES(
      "conversation",
      Key.TIME,
      "nextreply_expires_at",
      "true",
      periods -> RetentionPeriods.DEAD_RECORDS);

  /** A notification changes only under its conversation's lock. */
  private static final String SETTLED =
      "status not in ('queued', 'stashed') and exists (select from conversation where id ="
          + " conversation_id for no key update skip locked)";

  private static final String CLEAR =
      "update conversation set KIND_stubref = null, KIND_action = null, KIND_set_at = null,"
          + " KIND_expires_at = null";

  /** What a table's age is read from. */
  private enum Key {
    ID(Ids::lowestAt),
    TIME(time -> time);

    @SuppressWarnings("ImmutableEnumChecker") // A pure function.
    private final Function<Instant, Object> at;

    Key(Function<Instant, Object> at) {
      this.at = at;
    }
  }

  /** The next step starts at {@code reached}, and so need not walk over what this one removed. */
  record Step(int removed, @Nullable Object reached) {}

  private final String table;
  private final Key key;
  private final String column;
  private final String condition;

  @SuppressWarnings("ImmutableEnumChecker") // A pure function.
  private final Function<RetentionPeriods, Duration> lifetime;

  ExpiryRule(
      String table,
      Key key,
      String column,
      String condition,
      Function<RetentionPeriods, Duration> lifetime) {
    this.table = table;
    this.key = key;
    this.column = column;
    this.condition = condition;
    this.lifetime = lifetime;
  }

  String table() {
    return table;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** A file can take 100 MB of chunks with it. */
  int rowsAStep() {
    return table.equals("file") ? 10 : 250;
  }

  /** It passes over locked rows, so it waits for nobody and nodes may sweep side by side. */
  Step step(Sql sql, Instant now, RetentionPeriods periods, @Nullable Object from) {
    return sql.query(
            """
            with due as (
              select ctid, COLUMN as key from TABLE where COLUMN >= ? and COLUMN < ? and CONDITION
              order by COLUMN limit ? for update skip locked),
            gone as (CHANGE where ctid = any (array(select ctid from due)) returning true)
            select (select count(*) from gone), (select key from due order by key desc limit 1)
            """
                .replace("CHANGE", change())
                .replace("CONDITION", condition)
                .replace("TABLE", table)
                .replace("COLUMN", column),
            row ->
                new Step(row.getInt(1), key == Key.ID ? row.getObject(2) : Sql.instant(row, "key")),
            requireNonNullElse(from, key.at.apply(Instant.EPOCH)),
            key.at.apply(now.minus(lifetime.apply(periods))),
            rowsAStep())
        .get(0);
  }

  private String change() {
    return switch (this) {
      case STUBSESSIONS -> CLEAR.replace("KIND", "stubsession");
      case NEXTREPLIES -> CLEAR.replace("KIND", "nextreply");
      default -> "delete from " + table;
    };
  }
}
