package dev.switchboard.platform.database;

import static java.util.Objects.requireNonNull;

import io.quarkus.narayana.jta.QuarkusTransaction;
import io.quarkus.narayana.jta.QuarkusTransactionException;
import jakarta.inject.Singleton;
import jakarta.transaction.RollbackException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Opens transactions. Every setting is local to its transaction, so PgBouncer may pool them. */
@Singleton
public final class Database {
  private static final int SILENCE_LIMIT_MILLIS = 20_000;
  private static final int ATTEMPTS = 3;

  /** How long an API call waits for one of the API's connections. */
  private static final Duration API_PATIENCE = Duration.ofSeconds(3);

  /**
   * A commit always reaches the disk, and a frozen node loses its locks. That takes three timers:
   * the idle one runs only between statements, only TCP's ends a backend that is blocked writing a
   * result, and only the transaction's (PostgreSQL 17) one that has half a statement.
   */
  private static final String GUARDS =
      """
      select clock_timestamp() as now,
        set_config('idle_in_transaction_session_timeout', '10s', true),
        set_config('tcp_user_timeout', '10s', true),
        case when current_setting('transaction_timeout', true) is not null then set_config('transaction_timeout', '30s', true) end,
        case current_setting('synchronous_commit') when 'off' then set_config('synchronous_commit', 'on', true) end
      """;

  private static final String SHORT_LOCK_TIMEOUT = ", set_config('lock_timeout', '250ms', true)";

  /** Long enough to outlast a frozen node's locks, and shorter than the silence limit. */
  private static final String LONG_LOCK_TIMEOUT =
      ", set_config('lock_timeout', '12s', true), set_config('statement_timeout', '15s', true)";

  /** A plan made while a table was empty would otherwise scan it in full once it has grown. */
  private static final String INDEX_PLANS =
      """
      , set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true),
        set_config('enable_hashjoin', 'off', true), set_config('enable_mergejoin', 'off', true),
        set_config('jit', 'off', true), set_config('plan_cache_mode', 'force_generic_plan', true)
      """;

  private final DataSource pool;

  /** Half of the pool, so that slow API calls leave the intake and the relay their connections. */
  private final Semaphore apiShare;

  Database(
      DataSource pool, @ConfigProperty(name = "quarkus.datasource.jdbc.max-size") int poolSize) {
    this.pool = pool;
    this.apiShare = new Semaphore(Math.max(1, poolSize / 2), true);
  }

  /** What a transaction does; {@code now} is the database's clock at its start. */
  @FunctionalInterface
  public interface Work<T> {
    T run(Sql sql, Instant now);
  }

  /** For the hot paths: plain SQL by index, with little patience for locks. Tried once. */
  public <T> T transaction(Work<T> work) {
    return plain(GUARDS + SHORT_LOCK_TIMEOUT + INDEX_PLANS, work);
  }

  /** For an API call on a hot path: as {@link #transaction}, but it waits and runs again. */
  public <T> T apiTransaction(Work<T> work) {
    return withinApiShare(
        () -> retryOnConflict(() -> plain(GUARDS + LONG_LOCK_TIMEOUT + INDEX_PLANS, work)));
  }

  /** For the API: Panache and SQL share the transaction, which runs again if it loses a race. */
  public <T> T withEntities(Work<T> work) {
    return withinApiShare(() -> withEntitiesInBackground(work));
  }

  /** As {@link #withEntities}, for a thread of the node's own that must not queue with the API. */
  public <T> T withEntitiesInBackground(Work<T> work) {
    return retryOnConflict(() -> managed(work));
  }

  private <T> T withinApiShare(Supplier<T> transaction) {
    try {
      if (!apiShare.tryAcquire(API_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
        throw DatabaseFailure.apiShareTaken();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw DatabaseFailure.apiShareTaken();
    }
    try {
      return transaction.get();
    } finally {
      apiShare.release();
    }
  }

  private static <T> T retryOnConflict(Supplier<T> transaction) {
    for (int attempt = 1; ; attempt++) {
      try {
        return transaction.get();
      } catch (RuntimeException e) {
        DatabaseFailure failure = DatabaseFailure.behind(e).orElseThrow(() -> e);
        if (failure.kind() != DatabaseFailure.Kind.RACE || attempt == ATTEMPTS) {
          throw failure;
        }
      }
    }
  }

  private <T> T plain(String settings, Work<T> work) {
    List<Runnable> afterCommit = new ArrayList<>();
    T result;
    try (Connection connection = connect()) {
      connection.setAutoCommit(false);
      try {
        result = begin(new Sql(connection, afterCommit::add), settings, work);
        connection.commit();
      } catch (RuntimeException | Error e) {
        rollBack(connection, e);
        throw e;
      }
    } catch (SQLException e) {
      throw new DatabaseFailure(e);
    }
    afterCommit.forEach(Runnable::run);
    return result;
  }

  private <T> T managed(Work<T> work) {
    List<Runnable> afterCommit = new ArrayList<>();
    T result;
    try {
      result =
          QuarkusTransaction.requiringNew()
              .call(
                  () -> {
                    try (Connection connection = connect()) {
                      return begin(
                          new Sql(connection, afterCommit::add), GUARDS + LONG_LOCK_TIMEOUT, work);
                    }
                  });
    } catch (QuarkusTransactionException e) {
      // JTA reports a connection that broke during the commit as a rollback with no cause.
      throw e.getCause() instanceof RollbackException rollback && rollback.getCause() == null
          ? new DatabaseFailure(new SQLException("The commit got no answer", "08007", e))
          : e;
    }
    afterCommit.forEach(Runnable::run);
    return result;
  }

  /** For a statement that cannot run in a transaction. */
  public void execute(String statement) {
    try (Connection connection = connect()) {
      new Sql(connection, Runnable::run).update(statement);
    } catch (SQLException e) {
      throw new DatabaseFailure(e);
    }
  }

  private Connection connect() throws SQLException {
    Connection connection = pool.getConnection();
    try {
      connection.setNetworkTimeout(Runnable::run, SILENCE_LIMIT_MILLIS);
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  private static <T> T begin(Sql sql, String settings, Work<T> work) {
    return work.run(
        sql, sql.query(settings, row -> requireNonNull(Sql.instant(row, "now"))).get(0));
  }

  private static void rollBack(Connection connection, Throwable cause) {
    try {
      connection.rollback();
    } catch (SQLException e) {
      cause.addSuppressed(e);
    }
  }
}
