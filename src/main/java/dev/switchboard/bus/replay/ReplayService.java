package dev.switchboard.bus.replay;

import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.bus.registration.RegistrationRepository;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Starts, reads and stops replays. The {@link Replayer} carries them out. */
@Singleton
public final class ReplayService {
  private final Database database;
  private final ReplayRepository replays;
  private final RegistrationRepository registrations;
  private final PathSyntax syntax;
  private final Replayer replayer;

  ReplayService(
      Database database,
      ReplayRepository replays,
      RegistrationRepository registrations,
      PathSyntax syntax,
      Replayer replayer) {
    this.database = database;
    this.replays = replays;
    this.registrations = registrations;
    this.syntax = syntax;
    this.replayer = replayer;
  }

  /** Starts a replay. If {@code registration} is null, the events only go to their topics. */
  public Replay start(
      Instant from, @Nullable Instant to, String path, @Nullable UUID registration) {
    Check.that(to == null || !to.isBefore(from), "to", "must not be before from");
    PathPattern pattern = syntax.pattern(path, "path");
    return database.apiEntityTransaction(
        (sql, now) -> {
          Check.that(
              registration == null || registrations.findLive(registration, now).isPresent(),
              "registration",
              "must be the uuid of a live registration");
          StoredReplay replay = new StoredReplay();
          replay.id = Ids.next(now);
          replay.fromTime = from;
          replay.toTime = to == null || to.isAfter(now) ? now : to;
          replay.pattern = pattern.text();
          replay.registrationId = registration;
          replay.lastId = Ids.lowestAt(from);
          replay.steppedAt = now;
          replays.persist(replay);
          sql.afterCommit(replayer::wake);
          return replay.view();
        });
  }

  public Replay read(UUID id) {
    return database.apiEntityTransaction(
        (sql, now) -> replays.findByIdOptional(id).orElseThrow(ReplayService::notFound).view());
  }

  public void stop(UUID id) {
    if (database.apiEntityTransaction((sql, now) -> replays.update("done = true where id = ?1", id))
        == 0) {
      throw notFound();
    }
  }

  /** Replays one log entry at once, and returns a count like {@link Replay#published}. */
  public int replayEntry(UUID entry, @Nullable UUID registration) {
    return database.apiSqlTransaction(
        (sql, now) -> replayer.replayEntry(sql, now, entry, registration));
  }

  static RequestException notFound() {
    return RequestException.notFound("There is no replay with this id.");
  }
}
