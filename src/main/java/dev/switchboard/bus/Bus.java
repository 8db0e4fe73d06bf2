package dev.switchboard.bus;

import dev.switchboard.bus.outbox.Outbox;
import dev.switchboard.bus.outbox.Relay;
import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.bus.webhook.WebhookDispatcher;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Sql;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes events and actions inside the caller's transaction, and fires the registrations that they
 * match. All of it goes out if the transaction commits, and none of it otherwise.
 */
@Singleton
public final class Bus {
  private final PatternIndex index;
  private final OutgoingBatch.Outlets outlets;

  Bus(
      PatternIndex index,
      Outbox outbox,
      Relay relay,
      DeliveryQueue queue,
      WebhookDispatcher courier,
      StubActions stubActions,
      SwitchboardConfig config) {
    this.index = index;
    this.outlets =
        new OutgoingBatch.Outlets(
            outbox,
            relay,
            queue,
            courier,
            stubActions,
            new Topics(config.topicPrefix()),
            config.limits().kafkaRecord().asLongValue());
  }

  void start(@Observes StartupEvent event) {
    outlets.relay().start(outlets.topics().standard());
  }

  /**
   * Records leave in the order given. Whoever needs order across calls holds a lock for the key.
   *
   * @return the registrations that fired, by the id of their publication's first event
   */
  public Map<UUID, List<FiredRegistration>> publish(Sql sql, List<Publication> publications) {
    Map<UUID, List<FiredRegistration>> fired = new HashMap<>();
    if (publications.isEmpty()) {
      return fired;
    }
    Instant now = publications.get(0).events().get(0).time();
    Map<MechanismPath, List<Match>> matches =
        index.findAndLock(sql, now, addresses(publications), any -> true);
    ReceiverSelection selection = new ReceiverSelection(ThreadLocalRandom.current());
    OutgoingBatch dispatch = new OutgoingBatch(outlets, sql, now, null);
    for (Publication publication : publications) {
      dispatch.within(publication.trace());
      publication.events().forEach(dispatch::event);
      if (publication.action() != null) {
        dispatch.action(publication.action(), publication.events().get(0));
      }
      List<FiredRegistration> its = fire(dispatch, selection, publication, matches);
      if (!its.isEmpty()) {
        fired.put(publication.events().get(0).id(), its);
      }
    }
    index.save(sql, selection);
    dispatch.finish();
    return fired;
  }

  /** Creates a subscription's topic in the background, so that its consumer can start first. */
  public void prepareTopic(String name) {
    outlets.relay().wake(outlets.topics().subscription(name));
  }

  /** Writes the events to their topics again and fires nothing. Returns how many there were. */
  public int replayToTopics(Sql sql, Instant now, UUID replayId, List<Publication> publications) {
    List<Event> events = publications.stream().flatMap(each -> each.events().stream()).toList();
    OutgoingBatch dispatch = new OutgoingBatch(outlets, sql, now, replayId);
    events.forEach(dispatch::event);
    dispatch.finish();
    return events.size();
  }

  /** Fires one registration as if there were no other. Returns how often it fired. */
  public int replayTo(
      UUID registration, Sql sql, Instant now, UUID replayId, List<Publication> publications) {
    Map<MechanismPath, List<Match>> matches =
        index.findAndLock(sql, now, addresses(publications), registration::equals);
    ReceiverSelection selection = new ReceiverSelection(ThreadLocalRandom.current());
    OutgoingBatch dispatch = new OutgoingBatch(outlets, sql, now, replayId);
    int fired = 0;
    for (Publication publication : publications) {
      fired += fire(dispatch, selection, publication, matches).size();
    }
    index.save(sql, selection);
    dispatch.finish();
    return fired;
  }

  /** The topics that a replay writes to: the registration's, or without one the mechanisms'. */
  public List<String> topicsOfReplay(Sql sql, @Nullable UUID registration) {
    Topics topics = outlets.topics();
    if (registration == null) {
      return Stream.of(Mechanism.values()).map(topics::of).toList();
    }
    return sql.query(
        "select topic from registration where id = ? and webhook_url is null",
        row -> row.getString(1) == null ? topics.actions() : topics.subscription(row.getString(1)),
        registration);
  }

  /** Tries a dead letter's template again. Empty if the action is now on its way; else why not. */
  public Optional<String> retryAction(
      Sql sql,
      Instant now,
      UUID registration,
      String template,
      Event event,
      @Nullable UUID replayId) {
    OutgoingBatch dispatch = new OutgoingBatch(outlets, sql, now, replayId);
    try {
      dispatch.runTemplate(registration, template, event);
    } catch (StubActions.Unusable e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
    dispatch.finish();
    return Optional.empty();
  }

  private static List<FiredRegistration> fire(
      OutgoingBatch dispatch,
      ReceiverSelection selection,
      Publication publication,
      Map<MechanismPath, List<Match>> matches) {
    if (matches.isEmpty()) {
      return List.of();
    }
    List<ReceiverSelection.Firing> firings =
        selection.choose(
            publication.events(),
            event -> matches.getOrDefault(MechanismPath.of(event), List.of()));
    List<FiredRegistration> fired = new ArrayList<>(firings.size());
    for (ReceiverSelection.Firing firing : firings) {
      Action action =
          dispatch.fire(firing.match().registration(), firing.match().trigger(), firing.event());
      fired.add(
          FiredRegistration.of(
              firing.match(), publication.events().indexOf(firing.event()), action));
    }
    return fired;
  }

  private static List<MechanismPath> addresses(List<Publication> publications) {
    return publications.stream()
        .flatMap(each -> each.events().stream())
        .map(MechanismPath::of)
        .toList();
  }
}
