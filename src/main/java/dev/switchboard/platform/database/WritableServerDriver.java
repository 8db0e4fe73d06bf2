package dev.switchboard.platform.database;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.postgresql.Driver;
import org.postgresql.PGProperty;

/**
 * PostgreSQL's driver, except that it refuses a server that does not accept writes.
 *
 * <p>The driver's own {@code targetServerType=primary} believes what the server reports at login.
 * PgBouncer repeats what its first server reported, so a standby that has been promoted behind it
 * would be refused until PgBouncer is restarted.
 */
public final class WritableServerDriver extends Driver {
  /** The pool opens connections on one thread, which a silent server must not hold for long. */
  private static final int CHECK_TIMEOUT_MILLIS = 3_000;

  /** Returns null if the URL is not PostgreSQL's, as JDBC requires. */
  @Override
  public @Nullable Connection connect(String url, @Nullable Properties given) throws SQLException {
    Properties settings = new Properties();
    if (given != null) {
      given.stringPropertyNames().forEach(name -> settings.put(name, given.getProperty(name)));
    }
    // This chooses among several hosts. A value in the URL overrides it.
    settings.putIfAbsent(PGProperty.TARGET_SERVER_TYPE.getName(), "preferPrimary");
    Connection connection = super.connect(url, settings);
    if (connection != null) {
      try {
        requireWritable(connection);
      } catch (SQLException e) {
        connection.close();
        throw e;
      }
    }
    return connection;
  }

  /** If it throws, the transaction stays open, for the reason that {@link ReadOnlyServer} gives. */
  private static void requireWritable(Connection connection) throws SQLException {
    int usualTimeout = connection.getNetworkTimeout();
    connection.setNetworkTimeout(Runnable::run, CHECK_TIMEOUT_MILLIS);
    connection.setAutoCommit(false);
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("show transaction_read_only")) {
      row.next();
      if (row.getBoolean(1)) {
        throw ReadOnlyServer.refusal();
      }
    }
    connection.setAutoCommit(true);
    connection.setNetworkTimeout(Runnable::run, usualTimeout);
  }
}
