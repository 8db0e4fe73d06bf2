package dev.switchboard.platform.database;

import dev.switchboard.app.embedded.DataFolder;
import dev.switchboard.app.embedded.EmbeddedPostgres;
import dev.switchboard.harness.Child;
import dev.switchboard.harness.FreePort;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Wait;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.postgresql.ds.PGSimpleDataSource;

/** A node cannot be frozen at a chosen moment, so a process with one transaction stands for it. */
class FrozenClientDrill {
  /** Takes lock 1, waits for lock 2, and then fetches more than the sockets' buffers hold. */
  public static void main(String[] urlAndPassword) {
    PGSimpleDataSource source = new PGSimpleDataSource();
    source.setUrl(urlAndPassword[0]);
    source.setUser(EmbeddedPostgres.USER);
    source.setPassword(urlAndPassword[1]);
    new Database(source, 1)
        .apiSqlTransaction(
            (sql, now) ->
                sql.query(
                    """
                    select pg_advisory_xact_lock(1), pg_advisory_xact_lock(2), repeat('x', 1000000)
                    from generate_series(1, 64)
                    """,
                    row -> 1));
  }

  @Test
  void aClientThatFreezesWhileItFetchesLosesItsLocks() throws IOException, SQLException {
    try (EmbeddedPostgres server =
        new EmbeddedPostgres(
            DataFolder.claim(Scratch.folder().resolve("postgres")), FreePort.next())) {
      server.start();
      Postgres postgres = new Postgres(server.jdbcUrl(), server.password());
      try (Connection gate = postgres.connect();
          Statement statement = gate.createStatement()) {
        statement.execute("select pg_advisory_lock(2)");
        Child client = start(postgres);
        try {
          awaitBackendIn(postgres, "advisory");
          client.signal("STOP");
          statement.execute("select pg_advisory_unlock(2)");
          awaitBackendIn(postgres, "ClientWrite");

          Wait.until(
              "the frozen client's lock",
              () -> postgres.column("select pg_try_advisory_xact_lock(1)").contains("t"));
        } finally {
          client.kill();
        }
      }
    }
  }

  private static Child start(Postgres postgres) {
    return new Child(
        List.of(
            Child.JAVA,
            "-cp",
            System.getProperty("java.class.path"),
            FrozenClientDrill.class.getName(),
            postgres.url(),
            postgres.password()),
        Map.of(),
        Child.BUILD);
  }

  private static void awaitBackendIn(Postgres postgres, String event) {
    Wait.until(
        event, () -> postgres.column("select wait_event from pg_stat_activity").contains(event));
  }
}
