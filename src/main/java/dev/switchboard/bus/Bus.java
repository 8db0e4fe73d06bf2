package dev.switchboard.bus;

import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.bus.event.Publication;
import dev.switchboard.bus.matching.PatternIndex;
import dev.switchboard.bus.matching.ReceiverSelection.Receiver;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Publishes events and actions inside the caller's transaction, and fires the registrations that
 * they match. Everything goes out if that transaction commits, and nothing otherwise.
 */
@Singleton
public final class Bus {
  private final PatternIndex index;
  private final OutgoingBatch.Dependencies dependencies;

  Bus(PatternIndex index, OutgoingBatch.Dependencies dependencies) {
    this.index = index;
    this.dependencies = dependencies;
  }

  void start(@Observes StartupEvent event) {
    dependencies.relay().start(dependencies.topics().standard());
  }

  /**
   * Publishes in the given order. To keep a key's Kafka records in order across transactions, the
   * caller must hold a lock for that key.
   *
   * @return the registrations that fired, by the id of their publication's first event
   */
  public Map<UUID, List<FiredRegistration>> publish(Sql sql, List<Publication> publications) {
    Map<UUID, List<FiredRegistration>> firedByEvent = new HashMap<>();
    if (publications.isEmpty()) {
      return firedByEvent;
    }
    Instant now = publications.get(0).events().get(0).time();
    Iterator<List<Receiver>> receivers =
        index.chooseReceivers(sql, now, publications, any -> true).iterator();
    OutgoingBatch batch = new OutgoingBatch(dependencies, sql, now, /* replayId= */ null);
    for (Publication publication : publications) {
      batch.add(publication);
      List<FiredRegistration> fired = batch.fire(receivers.next());
      if (!fired.isEmpty()) {
        firedByEvent.put(publication.events().get(0).id(), fired);
      }
    }
    batch.finish();
    return firedByEvent;
  }

  /**
   * Publishes logged events again. If {@code registration} is null, they go to their topics and
   * fire nothing. Otherwise they fire only that registration, as if it had no competitors.
   *
   * @return the number of events written, or the number of times that the registration fired
   */
  public int replay(
      Sql sql,
      Instant now,
      UUID replayId,
      @Nullable UUID registration,
      List<Publication> publications) {
    OutgoingBatch batch = new OutgoingBatch(dependencies, sql, now, replayId);
    int count = 0;
    if (registration == null) {
      publications.forEach(batch::add);
      count = publications.stream().mapToInt(publication -> publication.events().size()).sum();
    } else {
      for (List<Receiver> receivers :
          index.chooseReceivers(sql, now, publications, registration::equals)) {
        count += batch.fire(receivers).size();
      }
    }
    batch.finish();
    return count;
  }

  /** Runs a dead letter's template again, and refuses the request if it still fails. */
  public void retryAction(
      Sql sql,
      Instant now,
      UUID registration,
      String template,
      Event event,
      @Nullable UUID replayId) {
    OutgoingBatch batch = new OutgoingBatch(dependencies, sql, now, replayId);
    try {
      batch.addFromTemplate(registration, template, event);
    } catch (ActionTemplates.TemplateFailure e) {
      String detail = e.getMessage() + ". Mend the registration and retry.";
      throw new RequestException(RequestException.Kind.UNPROCESSABLE, detail);
    }
    batch.finish();
  }
}
