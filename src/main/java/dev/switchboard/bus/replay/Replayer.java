package dev.switchboard.bus.replay;

import dev.switchboard.bus.Bus;
import dev.switchboard.bus.Topics;
import dev.switchboard.bus.event.EventLog;
import dev.switchboard.bus.event.Publication;
import dev.switchboard.bus.outbox.Outbox;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.arc.All;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.scheduler.Scheduled;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out replays on one thread, a page of the logs in each step. A page's records commit with
 * the replay's progress, so any node can continue after a crash and no record is written twice.
 */
@Singleton
final class Replayer {
  /** A replay pauses above this outbox backlog, because new records would wait behind it. */
  private static final int MAX_BACKLOG = 2_000;

  private static final Duration BACKLOG_PAUSE = Duration.ofMillis(50);

  private final Database database;
  private final ReplayRepository replays;
  private final Bus bus;
  private final Outbox outbox;
  private final Topics topics;
  private final List<EventLog> logs;
  private final Workers worker = new Workers("replay", 1);
  private final OutageLog outage = new OutageLog("Replaying");
  private final AtomicBoolean scheduled = new AtomicBoolean();

  Replayer(
      Database database,
      ReplayRepository replays,
      Bus bus,
      Outbox outbox,
      Topics topics,
      @All List<EventLog> logs) {
    this.database = database;
    this.replays = replays;
    this.bus = bus;
    this.outbox = outbox;
    this.topics = topics;
    this.logs = logs;
  }

  /** The schedule finds the replays that other nodes have left unfinished. */
  @Scheduled(every = "1s", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  void wake() {
    wakeAfter(Duration.ZERO);
  }

  /** Stops before the relay does, so that the relay still sends the last page. */
  void stop(@Observes ShutdownEvent event) {
    worker.stop(Duration.ofSeconds(2));
  }

  int replayEntry(Sql sql, Instant now, UUID id, @Nullable UUID registration) {
    UUID after = new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits() - 1);
    UUID before = new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits() + 1);
    List<Publication> found = publications(page(sql, after, before).stream(), new PathPattern("*"));
    if (found.isEmpty()) {
      throw RequestException.conflict(
          "This message published nothing, so there is nothing to replay.");
    }
    return bus.replay(sql, now, Ids.next(now), registration, found);
  }

  private void wakeAfter(Duration pause) {
    if (!scheduled.getAndSet(true)) {
      worker.after(pause, () -> outage.run(this::stepNextReplay));
    }
  }

  private void stepNextReplay() {
    scheduled.set(false);
    database
        .backgroundEntityTransaction((sql, now) -> replays.takeNext(now))
        .flatMap(replay -> database.hotPathTransaction((sql, now) -> step(sql, now, replay)))
        .ifPresent(this::wakeAfter);
  }

  /**
   * Returns the pause before the next step, or nothing if another node has taken this step. It uses
   * plain SQL, because publishing needs the index plans and short lock timeout of the intake.
   */
  private Optional<Duration> step(Sql sql, Instant now, StoredReplay replay) {
    String lock =
        "select from replay where id = ? and last_id = ? and not done for update skip locked";
    if (sql.query(lock, row -> true, replay.id, replay.lastId).isEmpty()) {
      return Optional.empty();
    }
    if (outbox.hasBacklogOver(sql, targetTopics(sql, replay.registrationId), MAX_BACKLOG)) {
      return Optional.of(BACKLOG_PAUSE);
    }
    List<EventLog.LoggedPublication> page =
        page(sql, replay.lastId, Ids.aboveRowsBefore(replay.toTime));
    Stream<EventLog.LoggedPublication> inPeriod =
        page.stream()
            .filter(entry -> !entry.acceptedAt().isBefore(replay.fromTime))
            .filter(entry -> entry.acceptedAt().isBefore(replay.toTime));
    List<Publication> wanted = publications(inPeriod, new PathPattern(replay.pattern));
    int published = bus.replay(sql, now, replay.id, replay.registrationId, wanted);
    sql.update(
        "update replay set last_id = ?, published = published + ?, done = ? where id = ?",
        page.isEmpty() ? replay.lastId : page.get(page.size() - 1).id(),
        published,
        page.isEmpty(),
        replay.id);
    return Optional.of(Duration.ZERO);
  }

  private List<String> targetTopics(Sql sql, @Nullable UUID registration) {
    if (registration == null) {
      return topics.ofMechanisms();
    }
    return sql.query(
        "select topic from registration where id = ? and webhook_url is null",
        row -> row.getString(1) == null ? topics.actions() : topics.subscription(row.getString(1)),
        registration);
  }

  /**
   * Merges one page of each log by id. The result ends where the earliest page ends, because that
   * log may have further entries which the next step would otherwise skip.
   */
  private List<EventLog.LoggedPublication> page(Sql sql, UUID after, UUID before) {
    List<List<EventLog.LoggedPublication>> pages =
        logs.stream()
            .map(log -> log.page(sql, after, before))
            .filter(page -> !page.isEmpty())
            .toList();
    UUID last =
        pages.stream().map(page -> page.get(page.size() - 1).id()).min(Ids.ORDER).orElse(before);
    return pages.stream()
        .flatMap(List::stream)
        .filter(entry -> Ids.ORDER.compare(entry.id(), last) <= 0)
        .sorted(Comparator.comparing(EventLog.LoggedPublication::id, Ids.ORDER))
        .toList();
  }

  private static List<Publication> publications(
      Stream<EventLog.LoggedPublication> entries, PathPattern pattern) {
    return entries
        .map(entry -> entry.events().stream().filter(event -> pattern.matches(event.path())))
        .map(events -> new Publication(events.toList(), /* action= */ null, /* trace= */ null))
        .filter(publication -> !publication.events().isEmpty())
        .toList();
  }
}
