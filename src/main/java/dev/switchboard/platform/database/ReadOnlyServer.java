package dev.switchboard.platform.database;

import io.agroal.api.AgroalDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;

/**
 * Takes connections off a standby, or off a server with {@code default_transaction_read_only}. Such
 * a connection passes the pool's validation, so the pool would keep it after a failover.
 */
public final class ReadOnlyServer {
  private static final String READ_ONLY_TRANSACTION = "25006";

  private ReadOnlyServer() {}

  public static boolean caused(SQLException failure) {
    return READ_ONLY_TRANSACTION.equals(failure.getSQLState());
  }

  static SQLException refusal() {
    return new SQLException(
        "The server is a standby, or has default_transaction_read_only set", READ_ONLY_TRANSACTION);
  }

  /**
   * Closes the connection and empties the pool, if a read-only server caused the failure. The
   * readiness check then needs a new connection, and fails until a server accepts writes.
   *
   * <p>Call this before the rollback. PgBouncer closes its own connection to the server only when a
   * client leaves in the middle of a transaction.
   */
  static void leaveIfCause(Throwable failure, Connection connection, DataSource pool) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException error && caused(error)) {
        try {
          // Closing the pool's wrapper would only return the connection to the pool.
          connection.unwrap(Connection.class).close();
        } catch (SQLException e) {
          failure.addSuppressed(e);
        }
        if (pool instanceof AgroalDataSource agroal) {
          agroal.flush(AgroalDataSource.FlushMode.GRACEFUL);
        }
        return;
      }
    }
  }
}
