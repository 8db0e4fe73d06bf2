package dev.switchboard.bus.replay;

import dev.switchboard.bus.Bus;
import dev.switchboard.bus.EventLog;
import dev.switchboard.bus.Publication;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.database.Sql;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Works through replays a page at a time. A page's records commit with the replay's progress, so
 * any node can go on after a crash, and none is written twice.
 */
@Singleton
final class Replayer {
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final Duration BACKLOG_PAUSE = Duration.ofMillis(50);

  /** Live records queue behind a replay's, so it waits while this many do on its topics. */
  private static final int MAX_BACKLOG = 2_000;

  private final Database database;
  private final Bus bus;
  private final Instance<EventLog> logs;
  private final Workers worker = new Workers("replay", 1);
  private final OutageLog outage = new OutageLog("Replaying");
  private final AtomicBoolean woken = new AtomicBoolean();

  private record Job(Replay replay, UUID lastId) {}

  Replayer(Database database, Bus bus, @Any Instance<EventLog> logs) {
    this.database = database;
    this.bus = bus;
    this.logs = logs;
  }

  void start(@Observes StartupEvent event) {
    worker.every(POLL, this::wake);
  }

  void stop(@Observes ShutdownEvent event) {
    worker.stop(Duration.ofSeconds(2));
  }

  void wake() {
    wakeAfter(Duration.ZERO);
  }

  private void wakeAfter(Duration pause) {
    if (!woken.getAndSet(true)) {
      worker.after(pause, this::run);
    }
  }

  private void run() {
    woken.set(false);
    try {
      database.transaction(Replayer::pick).stream()
          .findFirst()
          .flatMap(id -> database.transaction((sql, now) -> step(sql, now, id)))
          .ifPresent(this::wakeAfter);
      outage.ended();
    } catch (DatabaseFailure e) {
      outage.began(e);
    }
  }

  /** It goes to the back before its step, so one that fails or waits holds up no other. */
  private static List<UUID> pick(Sql sql, Instant now) {
    return sql.query(
        """
        update replay set stepped_at = ?
        where id = (select id from replay where not done order by stepped_at limit 1 for update skip locked)
        returning id
        """,
        row -> row.getObject(1, UUID.class),
        now);
  }

  /** Returns the pause before the next step, if there may be one. */
  private Optional<Duration> step(Sql sql, Instant now, UUID id) {
    List<Job> jobs =
        sql.query(
            "select * from replay where id = ? and not done for update skip locked",
            row -> new Job(Replay.read(row), row.getObject("last_id", UUID.class)),
            id);
    if (jobs.isEmpty()) {
      return Optional.empty();
    }
    Replay replay = jobs.get(0).replay();
    Column topics = Column.text(bus.topicsOfReplay(sql, replay.registration()), topic -> topic);
    if (!sql.query(
            "select from outbox where topic = any (?) offset ? limit 1",
            row -> true,
            topics,
            MAX_BACKLOG)
        .isEmpty()) {
      return Optional.of(BACKLOG_PAUSE);
    }
    List<EventLog.Entry> page = nextPage(sql, jobs.get(0));
    List<Publication> wanted = wanted(replay, page);
    int published =
        replay.registration() == null
            ? bus.replayToTopics(sql, now, replay.id(), wanted)
            : bus.replayTo(replay.registration(), sql, now, replay.id(), wanted);
    sql.update(
        "update replay set last_id = ?, published = published + ?, done = ? where id = ?",
        page.isEmpty() ? jobs.get(0).lastId() : page.get(page.size() - 1).id(),
        published,
        page.isEmpty(),
        replay.id());
    return Optional.of(Duration.ZERO);
  }

  /** The logs merged by id, as far as every one of them has been read. */
  private List<EventLog.Entry> nextPage(Sql sql, Job job) {
    UUID end = Ids.aboveRowsBefore(job.replay().to());
    List<List<EventLog.Entry>> pages =
        logs.stream()
            .map(log -> log.page(sql, job.lastId(), end))
            .filter(page -> !page.isEmpty())
            .toList();
    UUID horizon =
        pages.stream().map(page -> page.get(page.size() - 1).id()).min(Ids.ORDER).orElse(end);
    return pages.stream()
        .flatMap(List::stream)
        .filter(entry -> Ids.ORDER.compare(entry.id(), horizon) <= 0)
        .sorted(Comparator.comparing(EventLog.Entry::id, Ids.ORDER))
        .toList();
  }

  private static List<Publication> wanted(Replay replay, List<EventLog.Entry> page) {
    PathPattern pattern = new PathPattern(replay.path());
    return page.stream()
        .filter(entry -> !entry.acceptedAt().isBefore(replay.from()))
        .filter(entry -> entry.acceptedAt().isBefore(replay.to()))
        .map(
            entry ->
                entry.events().stream().filter(event -> pattern.matches(event.path())).toList())
        .filter(events -> !events.isEmpty())
        .map(events -> new Publication(events, null))
        .toList();
  }
}
