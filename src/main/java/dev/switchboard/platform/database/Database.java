package dev.switchboard.platform.database;

import static java.util.Objects.requireNonNull;

import io.quarkus.narayana.jta.QuarkusTransaction;
import io.quarkus.narayana.jta.QuarkusTransactionException;
import jakarta.inject.Singleton;
import jakarta.transaction.RollbackException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** Opens transactions. Every setting is local to its transaction, so PgBouncer may pool them. */
@Singleton
public final class Database {
  private static final int NETWORK_TIMEOUT_MILLIS = 20_000;
  private static final int MAX_ATTEMPTS = 3;

  private static final Duration API_CONNECTION_TIMEOUT = Duration.ofSeconds(3);

  /**
   * These settings make every commit durable, and make a frozen node lose its locks. That takes
   * three timeouts. The idle timeout runs only between statements. The TCP timeout ends a backend
   * that is blocked writing a result. The transaction timeout (PostgreSQL 17) ends a backend that
   * has received half a statement.
   */
  private static final String SAFETY_SETTINGS =
      """
      select clock_timestamp() as now, current_setting('transaction_read_only')::boolean as read_only,
        set_config('idle_in_transaction_session_timeout', '10s', true),
        set_config('tcp_user_timeout', '10s', true),
        case when current_setting('transaction_timeout', true) is not null then set_config('transaction_timeout', '30s', true) end,
        case current_setting('synchronous_commit') when 'off' then set_config('synchronous_commit', 'on', true) end
      """;

  private static final String SHORT_LOCK_TIMEOUT = ", set_config('lock_timeout', '250ms', true)";

  /** This outlasts a frozen node's locks, and is shorter than the network timeout. */
  private static final String LONG_LOCK_TIMEOUT =
      ", set_config('lock_timeout', '12s', true), set_config('statement_timeout', '15s', true)";

  /** Without these, a plan cached while a table was empty would scan it after it has grown. */
  private static final String INDEX_PLANS =
      """
      , set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true),
        set_config('enable_hashjoin', 'off', true), set_config('enable_mergejoin', 'off', true),
        set_config('jit', 'off', true), set_config('plan_cache_mode', 'force_generic_plan', true)
      """;

  private final DataSource pool;

  /** The API may use half of the pool, so slow calls cannot starve the intake and the relay. */
  private final Semaphore apiConnections;

  Database(
      DataSource pool, @ConfigProperty(name = "quarkus.datasource.jdbc.max-size") int poolSize) {
    this.pool = pool;
    this.apiConnections = new Semaphore(Math.max(1, poolSize / 2), true);
  }

  /** The body of a transaction. It gets the database's time at the start as {@code now}. */
  @FunctionalInterface
  public interface Work<T> {
    T run(Sql sql, Instant now);
  }

  /**
   * Runs plain SQL for a hot path or a background loop. It forces index plans, waits only 250 ms
   * for a lock, and is not retried.
   */
  public <T> T hotPathTransaction(Work<T> work) {
    return jdbcTransaction(SAFETY_SETTINGS + SHORT_LOCK_TIMEOUT + INDEX_PLANS, work);
  }

  /** Runs a hot-path transaction within the caller's own limits. */
  public <T> T hotPathTransaction(TimeLimits limits, Work<T> work) {
    return jdbcTransaction(SAFETY_SETTINGS + limits.settings() + INDEX_PLANS, work);
  }

  /** Runs one statement in a hot-path transaction of its own. */
  public int update(String statement, @Nullable Object... arguments) {
    return hotPathTransaction((sql, now) -> sql.update(statement, arguments));
  }

  /** Runs one query in a hot-path transaction of its own. */
  public <T> List<T> query(String query, Sql.RowReader<T> reader, @Nullable Object... arguments) {
    return hotPathTransaction((sql, now) -> sql.query(query, reader, arguments));
  }

  /**
   * Runs plain SQL for an API call. It forces index plans, waits long for locks, and is retried
   * after a conflict.
   */
  public <T> T apiSqlTransaction(Work<T> work) {
    String settings = SAFETY_SETTINGS + LONG_LOCK_TIMEOUT + INDEX_PLANS;
    return withApiConnection(() -> retryOnConflict(() -> jdbcTransaction(settings, work)));
  }

  /** Runs Panache and SQL for an API call. It waits long for locks, and retries a conflict. */
  public <T> T apiEntityTransaction(Work<T> work) {
    return withApiConnection(() -> backgroundEntityTransaction(work));
  }

  /** Runs Panache and SQL as for an API call, but does not queue for the API's half of the pool. */
  public <T> T backgroundEntityTransaction(Work<T> work) {
    return retryOnConflict(() -> jtaTransaction(work));
  }

  private <T> T withApiConnection(Supplier<T> transaction) {
    try {
      if (!apiConnections.tryAcquire(API_CONNECTION_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
        throw DatabaseFailure.noApiConnection();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw DatabaseFailure.noApiConnection();
    }
    try {
      return transaction.get();
    } finally {
      apiConnections.release();
    }
  }

  private static <T> T retryOnConflict(Supplier<T> transaction) {
    for (int attempt = 1; ; attempt++) {
      try {
        return transaction.get();
      } catch (RuntimeException e) {
        DatabaseFailure failure = DatabaseFailure.findIn(e).orElseThrow(() -> e);
        if (failure.kind() != DatabaseFailure.Kind.CONFLICT || attempt == MAX_ATTEMPTS) {
          throw failure;
        }
      }
    }
  }

  private <T> T jdbcTransaction(String settings, Work<T> work) {
    List<Runnable> afterCommit = new ArrayList<>();
    T result;
    try (Connection connection = connect()) {
      connection.setAutoCommit(false);
      try {
        result = begin(new Sql(connection, afterCommit::add), settings, work);
        connection.commit();
      } catch (RuntimeException | Error e) {
        ReadOnlyServer.leaveIfCause(e, connection, pool);
        rollBack(connection, e);
        throw e;
      }
    } catch (SQLException e) {
      throw new DatabaseFailure(e);
    }
    afterCommit.forEach(Runnable::run);
    return result;
  }

  private <T> T jtaTransaction(Work<T> work) {
    List<Runnable> afterCommit = new ArrayList<>();
    T result;
    Callable<T> body =
        () -> {
          try (Connection connection = connect()) {
            Sql sql = new Sql(connection, afterCommit::add);
            try {
              return begin(sql, SAFETY_SETTINGS + LONG_LOCK_TIMEOUT, work);
            } catch (RuntimeException e) {
              ReadOnlyServer.leaveIfCause(e, connection, pool);
              throw e;
            }
          }
        };
    try {
      result = QuarkusTransaction.requiringNew().call(body);
    } catch (QuarkusTransactionException e) {
      // JTA reports a connection that broke during the commit as a rollback with no cause.
      throw e.getCause() instanceof RollbackException rollback && rollback.getCause() == null
          ? new DatabaseFailure(new SQLException("The commit got no answer", "08007", e))
          : e;
    }
    afterCommit.forEach(Runnable::run);
    return result;
  }

  /** Runs a statement that PostgreSQL does not allow in a transaction, such as {@code vacuum}. */
  public void executeOutsideTransaction(String statement) {
    try (Connection connection = connect()) {
      new Sql(connection, Runnable::run).update(statement);
    } catch (SQLException e) {
      throw new DatabaseFailure(e);
    }
  }

  private Connection connect() throws SQLException {
    Connection connection = pool.getConnection();
    try {
      connection.setNetworkTimeout(Runnable::run, NETWORK_TIMEOUT_MILLIS);
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  private static <T> T begin(Sql sql, String settings, Work<T> work) {
    return work.run(sql, sql.query(settings, Database::startTime).get(0));
  }

  /** A transaction that only reads fails here too, so that an idle node notices a failover. */
  private static Instant startTime(ResultSet row) throws SQLException {
    if (row.getBoolean("read_only")) {
      throw ReadOnlyServer.refusal();
    }
    return requireNonNull(Sql.instant(row, "now"));
  }

  private static void rollBack(Connection connection, Throwable cause) {
    try {
      connection.rollback();
    } catch (SQLException e) {
      cause.addSuppressed(e);
    }
  }
}
