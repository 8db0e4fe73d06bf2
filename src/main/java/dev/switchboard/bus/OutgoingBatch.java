package dev.switchboard.bus;

import dev.switchboard.bus.event.Action;
import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.bus.event.Publication;
import dev.switchboard.bus.matching.Match;
import dev.switchboard.bus.matching.ReceiverSelection;
import dev.switchboard.bus.matching.Trigger;
import dev.switchboard.bus.outbox.OutboxRecord;
import dev.switchboard.bus.outbox.Relay;
import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.bus.webhook.NewDelivery;
import dev.switchboard.bus.webhook.WebhookDispatcher;
import dev.switchboard.interpolation.SharedStepBudget;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.JsonTrimmer;
import dev.switchboard.platform.tracing.Trace;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Collects the Kafka records and webhook deliveries of one transaction, and stores them. */
final class OutgoingBatch {
  /** The batch is flushed at this size, because each receiver of an event adds a copy of it. */
  private static final long FLUSH_CHARACTERS = 8 << 20;

  /** Kafka adds at most this many bytes around a record's key, subject and value. */
  private static final int RECORD_OVERHEAD = 512;

  @Singleton
  record Dependencies(
      Relay relay,
      DeliveryQueue queue,
      WebhookDispatcher dispatcher,
      ActionTemplates templates,
      Topics topics,
      SwitchboardConfig config) {}

  private final Dependencies dependencies;
  private final Sql sql;
  private final Instant now;
  private final @Nullable UUID replayId;
  private final List<OutboxRecord> records = new ArrayList<>();
  private final List<NewDelivery> deliveries = new ArrayList<>();
  private final Map<UUID, String> urlByLane = new HashMap<>();
  private final SharedStepBudget templateBudget = new SharedStepBudget();
  private final long recordLimit;
  private long characters;
  private @Nullable Trace trace;

  OutgoingBatch(Dependencies dependencies, Sql sql, Instant now, @Nullable UUID replayId) {
    this.dependencies = dependencies;
    this.sql = sql;
    this.now = now;
    this.replayId = replayId;
    this.recordLimit = dependencies.config().limits().kafkaRecord().asLongValue();
  }

  /** Adds the events and the action. Later calls of {@code fire} use this publication's trace. */
  void add(Publication publication) {
    trace = publication.trace();
    publication
        .events()
        .forEach(event -> addEvent(dependencies.topics().of(event.mechanism()), event));
    if (publication.action() != null) {
      addAction(publication.action(), publication.events().get(0));
    }
  }

  List<FiredRegistration> fire(List<ReceiverSelection.Receiver> receivers) {
    List<FiredRegistration> fired = new ArrayList<>(receivers.size());
    for (ReceiverSelection.Receiver receiver : receivers) {
      Match match = receiver.match();
      fired.add(receiver.fired(fire(match.registration(), match.trigger(), receiver.event())));
    }
    return fired;
  }

  /** Returns the action, if the trigger made one. A template that fails becomes a dead letter. */
  private @Nullable Action fire(UUID registration, Trigger trigger, Event event) {
    if (trigger instanceof Trigger.ToTopic topic) {
      addEvent(dependencies.topics().subscription(topic.name()), event);
    } else if (trigger instanceof Trigger.ToWebhook hook) {
      addDelivery(registration, event, new NewDelivery.Webhook(hook.url(), hook.encryptedSecret()));
      urlByLane.put(NewDelivery.lane(registration, event.key()), hook.url());
    } else if (trigger instanceof Trigger.ToStub stub) {
      try {
        return addFromTemplate(registration, stub.template(), event);
      } catch (ActionTemplates.TemplateFailure e) {
        String reason = String.valueOf(e.getMessage());
        addDelivery(registration, event, new NewDelivery.FailedAction(stub.template(), reason));
      }
    }
    return null;
  }

  Action addFromTemplate(UUID registration, String template, Event event)
      throws ActionTemplates.TemplateFailure {
    Action action =
        dependencies.templates().fill(Ids.next(now), registration, template, event, templateBudget);
    addAction(action, event);
    return action;
  }

  void finish() {
    flush();
    if (!urlByLane.isEmpty()) {
      dependencies.queue().openLanes(sql, now, urlByLane);
      sql.afterCommit(dependencies.dispatcher()::wake);
    }
  }

  private void addEvent(String topic, Event event) {
    String value = trimToFit(event.json(), event);
    records.add(
        new OutboxRecord(
            topic,
            event.key(),
            /* orderKey= */ null,
            event.id(),
            "dev.switchboard.event",
            event.path(),
            event.time(),
            replayId,
            trace,
            value));
    flushIfFull(value);
  }

  /**
   * An action's Kafka key is its stubref, but the relay orders it by the conversation that caused
   * it. Otherwise all the actions of a busy stub would be sent one at a time.
   */
  private void addAction(Action action, Event cause) {
    String value = trimToFit(Json.write(action), cause);
    records.add(
        new OutboxRecord(
            dependencies.topics().actions(),
            /* key= */ action.stubref(),
            /* orderKey= */ cause.key(),
            action.id(),
            "dev.switchboard.action",
            cause.path(),
            cause.time(),
            replayId,
            trace,
            value));
    flushIfFull(value);
  }

  private void addDelivery(UUID registration, Event event, NewDelivery.Target target) {
    String value = trimToFit(event.json(), event);
    UUID id = Ids.next(now);
    deliveries.add(
        new NewDelivery(
            id, registration, event.id(), event.key(), event.path(), replayId, value, target));
    flushIfFull(value);
  }

  private void flushIfFull(String added) {
    characters += added.length();
    if (characters > FLUSH_CHARACTERS) {
      flush();
    }
  }

  private void flush() {
    if (!records.isEmpty()) {
      dependencies.relay().enqueue(sql, records);
    }
    if (!deliveries.isEmpty()) {
      dependencies.queue().append(sql, now, deliveries);
    }
    records.clear();
    deliveries.clear();
    characters = 0;
  }

  private String trimToFit(String value, Event event) {
    // A Java char takes at most three bytes in UTF-8.
    long overhead = RECORD_OVERHEAD + 3L * (event.key().length() + event.path().length());
    return JsonTrimmer.fit(value, recordLimit - overhead);
  }
}
