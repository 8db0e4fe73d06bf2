package dev.switchboard.outbound.rate;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome.Cause;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.pause.PauseEvent;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.pause.PauseState.Paused;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.profile.Profile;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/**
 * Stores a profile's {@link PauseState} in its rate row. A pause belongs to one version of the
 * profile, so saving the profile ends it.
 */
public final class Pauses {
  static final String COLUMNS =
      "paused_version, strikes, paused_until, last_error, last_error_at, fault, error_code,"
          + " failing_since, checking, needs_probe, needs_status";

  private static final Logger LOG = Logger.getLogger(Pauses.class);

  private record Stored(long version, PauseState state) {}

  private Pauses() {}

  /** Applies what calls have shown, unless a newer version of the profile has paused since. */
  public static void report(Sql sql, Profile<?> profile, List<PauseEvent> events, Instant now) {
    if (events.isEmpty()) {
      return;
    }
    Stored stored =
        sql.queryFirst(
                "select "
                    + COLUMNS
                    + " from send_rate where channel = ? and profile = ? for no key update",
                row -> new Stored(row.getLong("paused_version"), read(row, profile.version())),
                profile.id().channel(),
                profile.name())
            .orElse(null);
    if (stored != null && stored.version() <= profile.version()) {
      PauseState state = stored.state();
      for (PauseEvent event : events) {
        state = state.on(event, now);
      }
      write(sql, profile, stored.state(), state);
    }
  }

  /** The caller holds the lock on the rate row. */
  public static void write(Sql sql, Profile<?> profile, PauseState before, PauseState after) {
    if (after.equals(before)) {
      return;
    }
    sql.afterCommit(() -> log(profile.id(), before, after));
    if (!(after instanceof Paused pause)) {
      sql.update(
          "update send_rate set strikes = 0, paused_until = ?::timestamptz, paused_version = ?,"
              + " fault = null, failing_since = null, needs_probe = false, needs_status = false"
              + " where channel = ? and profile = ?",
          ((PauseState.Ready) after).recoveredAt(),
          profile.version(),
          profile.id().channel(),
          profile.name());
      return;
    }
    sql.update(
        "update send_rate set ("
            + COLUMNS
            + ") = (?, ?, ?, ?, ?, ?, ?::int, ?, ?, ?, ?) where channel = ? and profile = ?",
        profile.version(),
        pause.failures(),
        pause.until(),
        pause.error().text(),
        pause.error().at(),
        label(pause.cause()),
        pause.error().code(),
        pause.since(),
        pause.checking(),
        pause.needsProbe(),
        pause.needsStatus(),
        profile.id().channel(),
        profile.name());
  }

  /** Returns the state of each profile that has ever sent. */
  public static Map<ProfileId, PauseState> all(Sql sql) {
    return sql
        .query(
            "select profile.channel, name, version, "
                + COLUMNS
                + " from send_rate join profile on profile.channel = send_rate.channel and name ="
                + " send_rate.profile",
            row ->
                Map.entry(
                    new ProfileId(row.getString("channel"), row.getString("name")),
                    read(row, row.getLong("version"))))
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public static String label(Cause cause) {
    return cause.name().toLowerCase(Locale.ROOT);
  }

  static PauseState read(ResultSet row, long version) throws SQLException {
    Instant until = Sql.instant(row, "paused_until");
    if (until == null || row.getLong("paused_version") != version) {
      return new PauseState.Ready(null);
    }
    if (row.getInt("strikes") == 0) {
      return new PauseState.Ready(until);
    }
    Instant errorAt = requireNonNullElse(Sql.instant(row, "last_error_at"), until);
    String fault = requireNonNullElse(row.getString("fault"), label(Cause.PROVIDER));
    return new Paused(
        Cause.valueOf(fault.toUpperCase(Locale.ROOT)),
        new PauseState.LastError(
            requireNonNullElse(row.getString("last_error"), ""),
            row.getObject("error_code", Integer.class),
            errorAt),
        row.getInt("strikes"),
        requireNonNullElse(Sql.instant(row, "failing_since"), errorAt),
        until,
        row.getBoolean("checking"),
        row.getBoolean("needs_probe"),
        row.getBoolean("needs_status"));
  }

  private static void log(ProfileId profile, PauseState before, PauseState after) {
    if (!(after instanceof Paused pause)) {
      if (before instanceof Paused) {
        LOG.infof("Sending for %s resumes", profile.key());
      }
    } else if (!(before instanceof Paused earlier) || earlier.cause() != pause.cause()) {
      String oneLine = pause.error().text().replaceAll("\\p{Cc}", " ");
      LOG.warnf("Sending for %s pauses: %s", profile.key(), oneLine);
    }
  }
}
