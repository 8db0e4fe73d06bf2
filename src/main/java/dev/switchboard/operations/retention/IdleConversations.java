package dev.switchboard.operations.retention;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationLocks;
import dev.switchboard.conversation.ConversationSweep;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.profile.ProfileCache;
import io.micrometer.core.instrument.Counter;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Removes the conversations in which nothing is live, and nothing has happened for the set time.
 * The intake keeps no index of activity, because every message would pay for it. Instead a sweep
 * reads the conversations in pages, ten times in that time and at least once a day.
 */
final class IdleConversations {
  private static final Duration LONGEST_REST = Duration.ofDays(1);

  /** The first 48 bits of an id are its time in milliseconds. */
  private static final String TIME_OF_ID =
      "to_timestamp(('x' || left(replace((%s)::text, '-', ''), 12))::bit(48)::bigint / 1000.0)";

  /** The row comparison keeps PostgreSQL on the table's index by conversation. */
  private static final String NEWEST_ROW =
      """
      select id from %s where conversation_id >= kept.id and (conversation_id, id) < (kept.id, 'ffffffff-ffff-ffff-ffff-ffffffffffff')
      order by conversation_id desc, id desc limit 1
      """;

  private static final String LAST_ACTIVITY =
      """
      greatest(%s, %s, %s, last_heard_at, stubsession_set_at, nextreply_set_at,
        (select active_at from conversation_activity where conversation_id = kept.id))
      """
          .formatted(
              TIME_OF_ID.formatted("kept.id"),
              TIME_OF_ID.formatted(NEWEST_ROW.formatted("message_log")),
              TIME_OF_ID.formatted(NEWEST_ROW.formatted("notification")));

  /**
   * Keeps the time of the last activity for when the log no longer shows it. If no pass saw what
   * has already expired, the latest time at which that could have happened is assumed.
   */
  private static final String NOTE_ACTIVITY =
      """
      insert into conversation_activity (conversation_id, active_at)
      select id, active_at from (
        select id, noted, greatest(%s, case when noted is null or ? then ?::timestamptz end) as active_at
        from (
          select id, last_heard_at, stubsession_set_at, nextreply_set_at,
            (select active_at from conversation_activity where conversation_id = id) as noted
          from conversation where id = any (?) for key share skip locked) as kept
        offset 0) as seen
      where active_at is distinct from noted order by id
      on conflict (conversation_id) do update set active_at = greatest(conversation_activity.active_at, excluded.active_at)
      """
          .formatted(LAST_ACTIVITY);

  /** The conversations of an unfinished merge have a row in {@code absorbed_conversation}. */
  private static final String IDLE =
      """
      select id, channel, profile, names, case when stubsession_expires_at is null then stubsession_stubref end
      from conversation as kept, lateral (
        select array(
          select channel || ':' || profile || ':' || kept.peer
          union select channel || ':' || profile || ':' || absorbed.peer from absorbed_conversation as absorbed where survivor_id = kept.id)
        as names) as keys
      where id = any (?) and sequence >= 0 and send_due_at is null
        and (nextreply_stubref is null or nextreply_expires_at <= now())
        and (stubsession_stubref is null or coalesce(stubsession_expires_at <= now(), stubsession_action is null))
        and case when %s >= ? then false else
          not exists (select from absorbed_conversation where survivor_id = kept.id and moving offset 0)
          and not exists (select from specific_reply where conversation_id = kept.id and expires_at > now() offset 0)
          and not exists (select from notification where conversation_id = kept.id and status in ('queued', 'stashed') offset 0)
          and not exists (
            select from unnest(names) as wanted (name), lateral (
              select from delivery where left(record_key, 256) = left(name, 256) and record_key = name and status <> 'delivered' limit 1) as owed)
          end
      """
          .formatted(LAST_ACTIVITY);

  private final Database database;
  private final ConversationTransactions transactions;
  private final ProfileCache profiles;
  private final Duration idle;
  private final Duration log;
  private final Counter removed;
  private final ConversationSweep sweep;

  /** A conversation that is idle, unless it has a stubsession without an expiry that matters. */
  private record Candidate(
      UUID id, ProfileId profile, List<String> recordKeys, @Nullable String lastingStub) {}

  IdleConversations(
      Database database,
      ConversationTransactions transactions,
      ProfileCache profiles,
      Duration idle,
      Duration log,
      Counter removed) {
    this.database = database;
    this.transactions = transactions;
    this.profiles = profiles;
    this.idle = idle;
    this.log = log;
    this.removed = removed;
    this.sweep =
        new ConversationSweep(
            "idle", Collections.min(List.of(idle.dividedBy(10), log.dividedBy(10), LONGEST_REST)));
  }

  /** Works through one page, and returns true if the pass has more. */
  boolean removePage() {
    ConversationSweep.Page page = database.hotPathTransaction(sweep::next).orElse(null);
    if (page == null) {
      return false;
    }
    if (idle.compareTo(log) > 0) {
      database.hotPathTransaction((sql, now) -> noteActivity(sql, now, page));
    }
    for (Candidate candidate :
        database.hotPathTransaction((sql, now) -> owingNothing(sql, idle(sql, now, page.ids())))) {
      boolean goOn = true;
      while (goOn) {
        long began = System.nanoTime();
        goOn = transactions.run(locks -> removeStep(locks, candidate.id()));
        LockSupport.parkNanos(System.nanoTime() - began);
      }
    }
    sweep.markDone(database, page);
    return !page.isLast();
  }

  private int noteActivity(Sql sql, Instant now, ConversationSweep.Page page) {
    Instant logStart = now.minus(log);
    boolean unwatched = page.previousEnd() == null || page.previousEnd().isBefore(logStart);
    return sql.update(NOTE_ACTIVITY, unwatched, logStart, Column.uuid(page.ids()));
  }

  /** It judges again under the lock, so a message that has just arrived keeps its conversation. */
  private boolean removeStep(ConversationLocks locks, UUID id) {
    ConversationTransaction transaction = locks.lockIfFree(List.of(), List.of(id));
    Conversation conversation = transaction.find(id);
    if (conversation == null || idle(locks.sql(), locks.now(), List.of(id)).isEmpty()) {
      return false;
    }
    transaction.eraseStep(conversation, removed::increment);
    return true;
  }

  private List<Candidate> idle(Sql sql, Instant now, List<UUID> ids) {
    return sql
        .query(
            IDLE,
            row ->
                new Candidate(
                    row.getObject(1, UUID.class),
                    new ProfileId(row.getString(2), row.getString(3)),
                    List.of((String[]) row.getArray(4).getArray()),
                    row.getString(5)),
            Column.uuid(ids),
            now.minus(idle))
        .stream()
        .filter(one -> one.lastingStub() == null || isDefaultStub(one.profile(), one.lastingStub()))
        .toList();
  }

  /** The default stub gets a stubsession from every new thread, and would get the next mail too. */
  private boolean isDefaultStub(ProfileId id, String stubref) {
    return profiles
        .current()
        .all()
        .filter(profile -> profile.id().equals(id))
        .map(profile -> profile.settings().routingOptions().defaultStubref())
        .anyMatch(stub -> stub != null && stub.value().equals(stubref));
  }

  /** The outbox has no index by key, so it is read once for a page, and without any lock. */
  private static List<Candidate> owingNothing(Sql sql, List<Candidate> candidates) {
    if (candidates.isEmpty()) {
      return candidates;
    }
    List<String> keys = candidates.stream().flatMap(one -> one.recordKeys().stream()).toList();
    List<String> waiting =
        sql.query(
            "select distinct coalesce(order_key, record_key) from outbox where coalesce(order_key,"
                + " record_key) = any (?)",
            row -> row.getString(1),
            Column.text(keys, key -> key));
    return candidates.stream()
        .filter(one -> Collections.disjoint(one.recordKeys(), waiting))
        .toList();
  }
}
