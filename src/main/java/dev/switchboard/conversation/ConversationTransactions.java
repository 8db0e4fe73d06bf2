package dev.switchboard.conversation;

import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.TimeLimits;
import jakarta.inject.Singleton;
import java.util.function.Function;

/**
 * Runs database transactions over conversations. The work takes its locks and makes its changes in
 * memory. The changes are written after it has returned, so it cannot lock once writing has begun.
 *
 * <p>Each kind of transaction here forces index plans. A connection caches one plan per statement,
 * so a table scan that was planned for an API call would later be used by the intake too.
 */
@Singleton
public final class ConversationTransactions {
  private final Database database;
  private final ConversationRows rows;

  ConversationTransactions(Database database, ConversationRows rows) {
    this.database = database;
    this.rows = rows;
  }

  /** Runs the work as {@link Database#hotPathTransaction} does. */
  public <T> T run(Function<ConversationLocks, T> work) {
    return database.hotPathTransaction((sql, now) -> ConversationLocks.run(rows, sql, now, work));
  }

  public <T> T run(TimeLimits limits, Function<ConversationLocks, T> work) {
    return database.hotPathTransaction(
        limits, (sql, now) -> ConversationLocks.run(rows, sql, now, work));
  }

  /** Runs the work as {@link Database#apiSqlTransaction} does. */
  public <T> T runForApi(Function<ConversationLocks, T> work) {
    return database.apiSqlTransaction((sql, now) -> ConversationLocks.run(rows, sql, now, work));
  }
}
