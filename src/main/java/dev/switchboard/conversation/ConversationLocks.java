package dev.switchboard.conversation;

import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The start of a transaction, before it holds any conversation. The only way to get a {@link
 * ConversationTransaction} is to call one of the locking methods, and only one call is allowed.
 */
public final class ConversationLocks {
  /**
   * A message to a released number goes to its former owner, whose events may still have it as
   * their peer. Once they have been silent for this long, it is more likely meant for a new owner.
   */
  private static final Duration REDIRECT_TIME = Duration.ofDays(30);

  private final ConversationRows rows;
  private final Sql sql;
  private final Instant now;
  private @Nullable ConversationTransaction transaction;

  private ConversationLocks(ConversationRows rows, Sql sql, Instant now) {
    this.rows = rows;
    this.sql = sql;
    this.now = now;
  }

  static <T> T run(
      ConversationRows rows, Sql sql, Instant now, Function<ConversationLocks, T> work) {
    ConversationLocks locks = new ConversationLocks(rows, sql, now);
    T result = work.apply(locks);
    if (locks.transaction != null) {
      locks.transaction.write();
    }
    return result;
  }

  /** Gives access to rows that are locked before any conversation, such as an idempotency key. */
  public Sql sql() {
    return sql;
  }

  public Instant now() {
    return now;
  }

  /** Locks the conversations with these identifiers or ids, and skips those that others hold. */
  public ConversationTransaction lockIfFree(List<PeerLookup> lookups, Collection<UUID> ids) {
    return begin(() -> lock(lookups, ids, now.minus(REDIRECT_TIME)));
  }

  /** Waits for the locks, for a caller that needs many at once or cannot try again later. */
  public ConversationTransaction lockWaiting(List<PeerLookup> lookups) {
    return begin(() -> await(lookups, now.minus(REDIRECT_TIME)));
  }

  /** Waits for the locks, and finds a former owner however long ago the release was. */
  public ConversationTransaction lockToErase(PeerLookup lookup) {
    return begin(() -> await(List.of(lookup), /* activeSince= */ null));
  }

  /** Waits for these conversations, or for those that have absorbed them. */
  public ConversationTransaction lockSurvivors(Collection<UUID> ids) {
    return begin(
        () -> {
          List<Conversation> locked;
          do {
            locked = rows.awaitById(sql, rows.survivors(sql, ids));
          } while (!locked.stream()
              .map(Conversation::id)
              .toList()
              .containsAll(rows.survivors(sql, ids)));
          return identities(List.of(), locked);
        });
  }

  /** Locks a profile's free conversations whose queue is due, in the order of these urgencies. */
  public ConversationTransaction lockDueToSend(ProfileId profile, List<Long> urgencies, int limit) {
    return begin(
        () -> identities(List.of(), rows.lockDueToSend(sql, profile, urgencies, now, limit)));
  }

  private Identities await(List<PeerLookup> lookups, @Nullable Instant activeSince) {
    Identities locked;
    // During the wait, a merge may move an identifier to a conversation that is still busy.
    do {
      rows.awaitLocks(sql, lookups);
      locked = lock(lookups, List.of(), activeSince);
    } while (lookups.stream().anyMatch(locked::isBusy));
    return locked;
  }

  private Identities lock(
      List<PeerLookup> lookups, Collection<UUID> ids, @Nullable Instant activeSince) {
    Identities locked = identities(rows.lock(sql, lookups), rows.lockById(sql, ids));
    List<UUID> keys = locked.possiblyReleased(lookups);
    if (!keys.isEmpty()) {
      Map<UUID, UUID> formerOwners = IdentifierRows.formerOwners(sql, keys, activeSince);
      locked.addFormerOwners(formerOwners, rows.lockById(sql, formerOwners.values()));
    }
    return locked;
  }

  private Identities identities(List<Identities.LockedKey> keys, List<Conversation> others) {
    return new Identities(now, keys, others, ids -> IdentifierRows.of(sql, ids));
  }

  private ConversationTransaction begin(Supplier<Identities> lock) {
    if (transaction != null) {
      throw new IllegalStateException("A transaction locks all its conversations at once.");
    }
    transaction = new ConversationTransaction(rows, sql, now, lock.get());
    return transaction;
  }
}
