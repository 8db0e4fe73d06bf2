package dev.switchboard.platform.database;

import dev.switchboard.platform.concurrent.Workers;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import org.jboss.logging.Logger;

/**
 * Terminates the session of a node that froze while sending a statement or reading its result,
 * which frees its locks. PostgreSQL 15 and 16 have no timeout for that, and 17's is too long.
 */
@Singleton
final class StuckSessions {
  private static final Logger LOG = Logger.getLogger(StuckSessions.class);

  /** This matches only Switchboard's sessions, by database, role and application name. */
  private static final String TERMINATE =
      """
      select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and usename = current_user
        and application_name = current_setting('application_name') and application_name <> ''
        and state = 'active' and wait_event in ('ClientRead', 'ClientWrite')
        and state_change < now() - interval '10 seconds'
      """;

  private final Database database;

  StuckSessions(Database database) {
    this.database = database;
  }

  void start(@Observes StartupEvent event) {
    // Requests that wait for those very locks could fill the pool that @Scheduled uses.
    new Workers("stuck-sessions", 1).every(Duration.ofSeconds(1), this::terminate);
  }

  private void terminate() {
    try {
      int ended = database.query(TERMINATE, row -> true).size();
      if (ended > 0) {
        LOG.warnf("Ended %d session(s) of a node that stalled in mid-statement", ended);
      }
    } catch (DatabaseFailure e) {
      LOG.debug("PostgreSQL is unavailable, which other tasks report");
    }
  }
}
