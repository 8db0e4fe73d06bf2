package dev.switchboard.platform.database;

import dev.switchboard.platform.concurrent.Workers;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import org.jboss.logging.Logger;

/**
 * Ends the session of a node that froze halfway through sending a statement or reading its result,
 * and so frees its locks. PostgreSQL 15 and 16 have no timer for that, and 17's is too slow.
 */
@Singleton
final class StuckSessions {
  private static final Logger LOG = Logger.getLogger(StuckSessions.class);

  /** Only Switchboard's own sessions: this database, this role, this application. */
  private static final String END =
      """
      select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and usename = current_user
        and application_name = current_setting('application_name') and application_name <> ''
        and state = 'active' and wait_event in ('ClientRead', 'ClientWrite')
        and state_change < now() - interval '10 seconds'
      """;

  private final Database database;
  private final Workers worker = new Workers("stuck-sessions", 1);

  StuckSessions(Database database) {
    this.database = database;
  }

  void start(@Observes StartupEvent event) {
    worker.every(Duration.ofSeconds(1), this::end);
  }

  void stop(@Observes ShutdownEvent event) {
    worker.stop(Duration.ofSeconds(1));
  }

  private void end() {
    try {
      int ended = database.transaction((sql, now) -> sql.query(END, row -> true)).size();
      if (ended > 0) {
        LOG.warnf("Ended %d session(s) of a node that stalled in mid-statement", ended);
      }
    } catch (DatabaseFailure e) {
      LOG.debug("PostgreSQL is away, which other tasks report");
    }
  }
}
