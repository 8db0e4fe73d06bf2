package dev.switchboard.app.startup;

import dev.switchboard.platform.database.ReadOnlyServer;
import dev.switchboard.platform.database.WritableServerDriver;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;

/** Signs in to the user's PostgreSQL, and checks that Switchboard can work there. */
public final class DatabaseCheck {
  private static final int MIN_POSTGRES_VERSION = 15;
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  /** A role may lack CREATE once the tables exist, for as long as no migration is due. */
  private static final String FACTS =
      """
      select current_setting('server_encoding') as encoding, current_user as role_name,
        coalesce(current_schema(), 'public') as schema_name,
        coalesce(has_schema_privilege(current_schema(), 'CREATE'), false)
          or to_regclass('flyway_schema_history') is not null as has_rights
      """;

  /** How far an attempt got. */
  private enum Progress {
    BAD_URL,
    NOT_UP,
    REFUSED,
    READ_ONLY;

    static Progress of(SQLException failure) {
      if (ReadOnlyServer.caused(failure)) {
        return READ_ONLY;
      }
      if (String.valueOf(failure.getMessage()).contains("jdbc:")) {
        return BAD_URL;
      }
      return switch (String.valueOf(failure.getSQLState())) {
        case "08001", "08006", "57P03" -> NOT_UP;
        default -> REFUSED;
      };
    }
  }

  private DatabaseCheck() {}

  /** Retries for a while, because the database may be starting or failing over just now. */
  public static void run(EarlyConfig settings, StartupLog log) {
    List<Reading> readings = Reading.allUnder("quarkus.datasource.", settings);
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (true) {
      List<SQLException> failures = new ArrayList<>();
      for (Reading reading : readings) {
        reading.apply();
        try (Connection connection = connect(settings)) {
          checkServer(connection, settings);
          reading.reportAcceptedBy("PostgreSQL", log);
          return;
        } catch (SQLException e) {
          failures.add(e);
        }
      }
      SQLException furthest = Collections.max(failures, Comparator.comparing(Progress::of));
      Progress progress = Progress.of(furthest);
      boolean mayPass = progress == Progress.NOT_UP || progress == Progress.READ_ONLY;
      if (!mayPass || System.nanoTime() - deadline > 0) {
        throw new StartupFailure(explain(furthest));
      }
      LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
    }
  }

  private static Connection connect(EarlyConfig settings) throws SQLException {
    Properties login = settings.under("quarkus.datasource.jdbc.additional-jdbc-properties.");
    settings.find(EarlyConfig.DATABASE_USER).ifPresent(user -> login.put("user", user));
    settings
        .find(EarlyConfig.DATABASE_PASSWORD)
        .ifPresent(password -> login.put("password", password));
    Connection connection =
        new WritableServerDriver().connect(settings.get(EarlyConfig.JDBC_URL), login);
    if (connection == null) {
      throw new SQLException("The URL does not start with jdbc:postgresql:");
    }
    return connection;
  }

  private static String explain(SQLException failure) {
    return switch (Progress.of(failure)) {
      // The driver's own message quotes an address that it cannot parse, password and all.
      case BAD_URL ->
          "Set QUARKUS_DATASOURCE_JDBC_URL to an address like"
              + " jdbc:postgresql://host:5432/database.";
      case READ_ONLY ->
          "PostgreSQL accepts no writes, because it is a standby or has"
              + " default_transaction_read_only set; point QUARKUS_DATASOURCE_JDBC_URL at the"
              + " primary.";
      case NOT_UP, REFUSED ->
          "PostgreSQL did not let Switchboard in ("
              + StartupFailure.oneLine(failure.getMessage())
              + "); check QUARKUS_DATASOURCE_JDBC_URL, _USERNAME and _PASSWORD.";
    };
  }

  private static void checkServer(Connection connection, EarlyConfig settings) throws SQLException {
    int version = connection.getMetaData().getDatabaseMajorVersion();
    if (version < MIN_POSTGRES_VERSION) {
      throw new StartupFailure(
          "The database is PostgreSQL " + version + "; use " + MIN_POSTGRES_VERSION + " or later.");
    }
    try (Statement statement = connection.createStatement();
        ResultSet facts = statement.executeQuery(FACTS)) {
      facts.next();
      String encoding = facts.getString("encoding");
      if (!"UTF8".equals(encoding)) {
        throw new StartupFailure(
            "The database is encoded in "
                + encoding
                + ", which cannot hold every message; create one with ENCODING 'UTF8'.");
      }
      boolean flywayMakesSchema =
          settings.find("quarkus.flyway.schemas").isPresent()
              || settings.find("quarkus.flyway.default-schema").isPresent();
      if (!facts.getBoolean("has_rights") && !flywayMakesSchema) {
        throw new StartupFailure(
            ("The database's role may not create tables; have the schema's owner run GRANT USAGE,"
                    + " CREATE ON SCHEMA \"%s\" TO \"%s\", or name a schema of the role's own as"
                    + " currentSchema in QUARKUS_DATASOURCE_JDBC_URL.")
                .formatted(facts.getString("schema_name"), facts.getString("role_name")));
      }
    }
  }
}
