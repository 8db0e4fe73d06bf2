package dev.switchboard.bus.replay;

import dev.switchboard.bus.Bus;
import dev.switchboard.bus.EventLog;
import dev.switchboard.bus.Publication;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Publishes the events of one log entry again, as a replay of its moment would. */
@Singleton
public final class SingleReplay {
  private final Database database;
  private final Bus bus;
  private final Instance<EventLog> logs;

  SingleReplay(Database database, Bus bus, @Any Instance<EventLog> logs) {
    this.database = database;
    this.bus = bus;
    this.logs = logs;
  }

  /** Gives the records written to the topics, or the times that the registration fired. */
  public int replay(UUID entry, @Nullable UUID registration) {
    UUID after = new UUID(entry.getMostSignificantBits(), entry.getLeastSignificantBits() - 1);
    UUID before = new UUID(entry.getMostSignificantBits(), entry.getLeastSignificantBits() + 1);
    return database.apiTransaction(
        (sql, now) -> {
          List<Publication> found =
              logs.stream()
                  .flatMap(log -> log.page(sql, after, before).stream())
                  .filter(logged -> !logged.events().isEmpty())
                  .map(logged -> new Publication(logged.events(), null))
                  .toList();
          if (found.isEmpty()) {
            throw RequestException.conflict(
                "This message published nothing, so there is nothing to replay.");
          }
          return registration == null
              ? bus.replayToTopics(sql, now, Ids.next(now), found)
              : bus.replayTo(registration, sql, now, Ids.next(now), found);
        });
  }
}
