package dev.switchboard.app.startup;

import static java.util.Objects.requireNonNull;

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
import java.util.stream.Stream;

/** Checks the user's settings and database. Each failure says what to do. */
public final class Preflight {
  private static final int MIN_KEY_LENGTH = 32;
  private static final int MIN_POSTGRES_VERSION = 15;
  private static final Duration DATABASE_TIMEOUT = Duration.ofSeconds(20);

  private Preflight() {}

  public static void checkKeys(EarlyConfig settings) {
    checkKey(settings, EarlyConfig.API_KEY);
    checkKey(settings, EarlyConfig.SECRET_KEY);
    Stream.of("switchboard.second-api-key", "switchboard.second-secret-key")
        .filter(name -> settings.find(name).isPresent())
        .forEach(name -> checkKey(settings, name));
  }

  private static void checkKey(EarlyConfig settings, String name) {
    EarlyConfig.require(
        settings.find(name).orElse("").strip().length() >= MIN_KEY_LENGTH,
        name,
        MIN_KEY_LENGTH + " characters or more, such as the output of `openssl rand -hex 32`");
  }

  public static void checkFormats(EarlyConfig settings) {
    for (String name : List.of("switchboard.path-root", "switchboard.topic-prefix")) {
      EarlyConfig.require(
          settings.get(name).matches("[A-Za-z0-9_-]+(\\.[A-Za-z0-9_-]+)*"),
          name,
          "words of letters, digits, _ and -, joined by dots");
    }
    // A number without a unit would be read as seconds, and remove nearly all of the log.
    for (String name : List.of("switchboard.retention.log", "switchboard.retention.uploads")) {
      EarlyConfig.require(
          settings.get(name).strip().matches("(?i)[1-9]\\d{0,4}[dhms]"),
          name,
          "a number of up to five digits with its unit (d, h, m or s), such as 30d");
    }
  }

  /** Retries for a while, because the database may be starting at the same time as this node. */
  public static void checkDatabase(EarlyConfig settings) {
    Properties login = settings.under("quarkus.datasource.jdbc.additional-jdbc-properties.");
    settings.find(EarlyConfig.DATABASE_USER).ifPresent(user -> login.put("user", user));
    settings
        .find(EarlyConfig.DATABASE_PASSWORD)
        .ifPresent(password -> login.put("password", password));
    Driver driver = ServiceLoader.load(Driver.class).findFirst().orElseThrow();
    long deadline = System.nanoTime() + DATABASE_TIMEOUT.toNanos();
    while (true) {
      try (Connection connection = driver.connect(settings.get(EarlyConfig.JDBC_URL), login)) {
        EarlyConfig.require(
            connection != null,
            EarlyConfig.JDBC_URL,
            "an address like jdbc:postgresql://host:5432/database");
        checkServer(requireNonNull(connection));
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

  private static String encodingOf(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("show server_encoding")) {
      row.next();
      return row.getString(1);
    }
  }

  private static void checkServer(Connection connection) throws SQLException {
    int version = connection.getMetaData().getDatabaseMajorVersion();
    if (version < MIN_POSTGRES_VERSION) {
      throw new StartupFailure(
          "The database is PostgreSQL " + version + "; use " + MIN_POSTGRES_VERSION + " or later.");
    }
    String encoding = encodingOf(connection);
    if (!"UTF8".equals(encoding)) {
      throw new StartupFailure(
          "The database is encoded in "
              + encoding
              + ", which cannot hold every message; create one with ENCODING 'UTF8'.");
    }
  }
}
