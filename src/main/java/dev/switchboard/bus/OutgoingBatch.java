package dev.switchboard.bus;

import dev.switchboard.bus.outbox.Outbox;
import dev.switchboard.bus.outbox.OutboxRecord;
import dev.switchboard.bus.outbox.Relay;
import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.bus.webhook.NewDelivery;
import dev.switchboard.bus.webhook.WebhookDispatcher;
import dev.switchboard.interpolation.SharedStepBudget;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.JsonTrimmer;
import dev.switchboard.platform.tracing.Trace;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What one transaction sends out: Kafka records and webhook deliveries, in the order given. */
final class OutgoingBatch {
  /** A large event with many receivers is written in parts, so that it need not fit the heap. */
  private static final long FLUSH_CHARACTERS = 8 << 20;

  /** Room for what Kafka adds around a key, a subject and a value. */
  private static final int RECORD_OVERHEAD = 512;

  /** What all dispatches share. */
  record Outlets(
      Outbox outbox,
      Relay relay,
      DeliveryQueue queue,
      WebhookDispatcher courier,
      StubActions stubActions,
      Topics topics,
      long recordLimit) {}

  private final Outlets outlets;
  private final Sql sql;
  private final Instant now;
  private final @Nullable UUID replayId;
  private final List<OutboxRecord> records = new ArrayList<>();
  private final List<NewDelivery> deliveries = new ArrayList<>();
  private final Set<String> topics = new HashSet<>();
  private final Map<UUID, String> laneUrls = new HashMap<>();
  private final SharedStepBudget allowance = new SharedStepBudget();
  private long characters;
  private @Nullable Trace trace;

  OutgoingBatch(Outlets outlets, Sql sql, Instant now, @Nullable UUID replayId) {
    this.outlets = outlets;
    this.sql = sql;
    this.now = now;
    this.replayId = replayId;
  }

  /** The trace of the records that follow. */
  void within(@Nullable Trace request) {
    trace = request;
  }

  void event(Event event) {
    event(outlets.topics().of(event.mechanism()), event);
  }

  /**
   * A stub's actions are ordered within each conversation, so that a busy stub is not one queue.
   */
  void action(Action action, Event cause) {
    add(
        new OutboxRecord(
            outlets.topics().actions(),
            action.stubref(),
            cause.key(),
            action.id(),
            "dev.switchboard.action",
            cause.path(),
            cause.time(),
            replayId,
            trace,
            fitted(Json.write(action), cause)));
  }

  /** Gives the action that it wrote, if it wrote one. */
  @Nullable Action fire(UUID registration, Trigger trigger, Event event) {
    if (trigger instanceof Trigger.ToTopic topic) {
      event(outlets.topics().subscription(topic.name()), event);
    } else if (trigger instanceof Trigger.ToWebhook hook) {
      NewDelivery delivery =
          deliver(registration, event, new NewDelivery.Webhook(hook.url(), hook.sealedSecret()));
      laneUrls.put(delivery.lane(), hook.url());
    } else if (trigger instanceof Trigger.ToStub stub) {
      try {
        return runTemplate(registration, stub.template(), event);
      } catch (StubActions.Unusable e) {
        deliver(
            registration,
            event,
            new NewDelivery.FailedAction(stub.template(), String.valueOf(e.getMessage())));
      }
    }
    return null;
  }

  void finish() {
    flush();
    if (!laneUrls.isEmpty()) {
      outlets.queue().openLanes(sql, now, laneUrls);
      sql.afterCommit(outlets.courier()::wake);
    }
    sql.afterCommit(() -> topics.forEach(outlets.relay()::wake));
  }

  /** Gives the action, which is then on its way. */
  Action runTemplate(UUID registration, String template, Event event) throws StubActions.Unusable {
    Action action =
        outlets.stubActions().make(Ids.next(now), registration, template, event, allowance);
    action(action, event);
    return action;
  }

  private void event(String topic, Event event) {
    add(
        new OutboxRecord(
            topic,
            event.key(),
            null,
            event.id(),
            "dev.switchboard.event",
            event.path(),
            event.time(),
            replayId,
            trace,
            fitted(event.json(), event)));
  }

  private NewDelivery deliver(UUID registration, Event event, NewDelivery.Target target) {
    String json = fitted(event.json(), event);
    NewDelivery delivery =
        new NewDelivery(
            Ids.next(now),
            registration,
            event.id(),
            event.key(),
            event.path(),
            replayId,
            json,
            target);
    deliveries.add(delivery);
    grow(json);
    return delivery;
  }

  private void add(OutboxRecord record) {
    records.add(record);
    topics.add(record.topic());
    grow(record.value());
  }

  private void grow(String value) {
    characters += value.length();
    if (characters > FLUSH_CHARACTERS) {
      flush();
    }
  }

  private void flush() {
    if (!records.isEmpty()) {
      outlets.outbox().append(sql, records);
    }
    if (!deliveries.isEmpty()) {
      outlets.queue().append(sql, now, deliveries);
    }
    records.clear();
    deliveries.clear();
    characters = 0;
  }

  private String fitted(String value, Event event) {
    long envelope = RECORD_OVERHEAD + 3L * (event.key().length() + event.path().length());
    return JsonTrimmer.fit(value, outlets.recordLimit() - envelope);
  }
}
