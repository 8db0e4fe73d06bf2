package dev.switchboard.app.startup;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.concurrent.locks.LockSupport;

/** Checks of the user's settings and database, each failing with what to do. */
public final class Preflight {
  private static final int SHORTEST_KEY = 32;
  private static final int OLDEST_POSTGRES = 15;
  private static final Duration DATABASE_PATIENCE = Duration.ofSeconds(20);

  private Preflight() {}

  public static void key(EarlyConfig settings, String name) {
    if (settings.find(name).orElse("").strip().length() < SHORTEST_KEY) {
      throw new StartupFailure(
          "Set "
              + EarlyConfig.variable(name)
              + " to "
              + SHORTEST_KEY
              + " characters or more, such as the output of `openssl rand -hex 32`.");
    }
  }

  public static void names(EarlyConfig settings) {
    for (String name : List.of("switchboard.path-root", "switchboard.topic-prefix")) {
      if (!settings.get(name).matches("[A-Za-z0-9_-]+(\\.[A-Za-z0-9_-]+)*")) {
        throw new StartupFailure(
            "Set "
                + EarlyConfig.variable(name)
                + " to words of letters, digits, _ and -, joined by dots.");
      }
    }
  }

  /** A bare number would be read as seconds, and remove nearly all of the log. */
  public static void retention(EarlyConfig settings) {
    for (String name : List.of("switchboard.retention.log", "switchboard.retention.uploads")) {
      if (!settings.get(name).strip().matches("(?i)[1-9]\\d{0,4}[dhms]")) {
        throw new StartupFailure(
            "Set "
                + EarlyConfig.variable(name)
                + " to a number of up to five digits with its unit (d, h, m or s), such as 30d.");
      }
    }
  }

  /** Waits a little for a server that is started beside this one. */
  public static void database(EarlyConfig settings) {
    Properties login = settings.under("quarkus.datasource.jdbc.additional-jdbc-properties.");
    settings.find(EarlyConfig.DATABASE_USER).ifPresent(user -> login.put("user", user));
    settings
        .find(EarlyConfig.DATABASE_PASSWORD)
        .ifPresent(password -> login.put("password", password));
    long deadline = System.nanoTime() + DATABASE_PATIENCE.toNanos();
    while (true) {
      try (Connection connection = driver().connect(settings.get(EarlyConfig.JDBC_URL), login)) {
        if (connection == null) {
          throw new StartupFailure(
              "Set QUARKUS_DATASOURCE_JDBC_URL to an address like"
                  + " jdbc:postgresql://host:5432/database.");
        }
        checkServer(connection);
        return;
      } catch (SQLException e) {
        boolean notUpYet = "08001".equals(e.getSQLState()) || "57P03".equals(e.getSQLState());
        if (!notUpYet || System.nanoTime() - deadline > 0) {
          // The driver quotes an address that it cannot parse, password and all.
          String cause = StartupFailure.oneLine(e.getMessage()).replaceAll("jdbc:\\S+", "");
          throw new StartupFailure(
              "PostgreSQL did not let Switchboard in ("
                  + cause
                  + "); check QUARKUS_DATASOURCE_JDBC_URL, _USERNAME and _PASSWORD.");
        }
        LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
      }
    }
  }

  private static Driver driver() {
    return ServiceLoader.load(Driver.class).findFirst().orElseThrow();
  }

  private static String encodingOf(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("show server_encoding")) {
      row.next();
      return row.getString(1);
    }
  }

  private static void checkServer(Connection connection) throws SQLException {
    int version = connection.getMetaData().getDatabaseMajorVersion();
    if (version < OLDEST_POSTGRES) {
      throw new StartupFailure(
          "The database is PostgreSQL " + version + "; use " + OLDEST_POSTGRES + " or later.");
    }
    String encoding = encodingOf(connection);
    if (!encoding.equals("UTF8")) {
      throw new StartupFailure(
          "The database is encoded in "
              + encoding
              + ", which cannot hold every message; create one with ENCODING 'UTF8'.");
    }
  }
}
