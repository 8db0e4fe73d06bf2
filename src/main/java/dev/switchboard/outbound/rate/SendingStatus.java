package dev.switchboard.outbound.rate;

import static java.util.Objects.requireNonNull;

import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileStatus;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Shows in a profile whether it is paused, why, and until when. */
@Singleton
final class SendingStatus implements ProfileStatus {
  /** The last error stays after a pause has ended. */
  record View(
      String state,
      @Nullable String fault,
      @Nullable Instant pausedSince,
      @Nullable Instant pausedUntil,
      @Nullable String waitsFor,
      @Nullable String lastError,
      @Nullable Instant lastErrorAt) {}

  @Override
  public String field() {
    return "sending";
  }

  @Override
  public Optional<?> of(Sql sql, Profile<?> profile) {
    return sql.queryFirst(
        "select now(), " + Pauses.COLUMNS + " from send_rate where channel = ? and profile = ?",
        row -> view(row, Pauses.read(row, profile.version())),
        profile.id().channel(),
        profile.name());
  }

  private static View view(ResultSet row, PauseState state) throws SQLException {
    String error = row.getString("last_error");
    Instant errorAt = Sql.instant(row, "last_error_at");
    if (!(state instanceof PauseState.Paused pause)) {
      return new View("ready", null, null, null, null, error, errorAt);
    }
    String afterProbe = pause.needsStatus() ? "status" : "answer";
    return new View(
        "failing",
        Pauses.label(pause.cause()),
        pause.since(),
        // A check that is due is made at once, or else with the next message.
        Collections.max(List.of(pause.until(), requireNonNull(Sql.instant(row, "now")))),
        pause.needsProbe() ? "probe" : afterProbe,
        error,
        errorAt);
  }
}
