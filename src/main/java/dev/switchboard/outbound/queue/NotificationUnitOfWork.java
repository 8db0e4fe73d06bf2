package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.Channel;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.inbound.publish.EventPublisher;
import dev.switchboard.inbound.publish.StatusEvent;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.Ids;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.pause.PauseEvent;
import dev.switchboard.outbound.queue.NotificationRows.SentMessage;
import dev.switchboard.outbound.state.Effect;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.outbound.state.Transitions;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The notifications that one transaction reads and changes. They are kept in memory, so that each
 * step sees the steps before it, and are written together at {@link WriteStep#NOTIFICATIONS}.
 */
public final class NotificationUnitOfWork extends LoadedNotifications {
  public final ConversationTransaction transaction;
  public final Instant now;
  public final Senders senders;

  private final RoutingRecords routingRecords;
  private final Map<Notification, String> addedWithParts = new LinkedHashMap<>();
  private final Set<Notification> changed = new LinkedHashSet<>();
  private final Set<UUID> toReschedule = new LinkedHashSet<>();
  private final List<SentMessage> newlySent = new ArrayList<>();
  private final List<StatusEvent> statuses = new ArrayList<>();
  private final Map<Conversation, Notification> newlyStashed = new LinkedHashMap<>();
  private final Map<ProfileId, List<PauseEvent>> pauseEvents = new HashMap<>();
  private long addedLength;

  NotificationUnitOfWork(
      ConversationTransaction transaction, Senders senders, EventPublisher.PendingEvents events) {
    super(transaction.sql());
    this.transaction = transaction;

    this.now = transaction.now();
    this.senders = senders;
    this.routingRecords = new RoutingRecords(this);
    transaction.join(WriteStep.NOTIFICATIONS, () -> write(events));
  }

  public Conversation conversationOf(Notification notification) {
    return requireNonNull(transaction.find(notification.conversationId()));
  }

  /** Queues a new notification, and sets its stubsession if it has one. */
  public Notification add(
      Conversation conversation, int priority, SendOptions options, List<JsonNode> parts) {
    SendProgress progress = new SendProgress();
    progress.state = NotificationState.queued(parts.size(), now);
    Notification notification =
        new Notification(
            Ids.next(now), conversation.id(), Long.MAX_VALUE, priority, options, progress);
    remember(notification);
    String json = Json.write(parts);
    addedWithParts.put(notification, json);
    addedLength += json.length();
    changed.add(notification);
    if (options.routing().setsSession()) {
      routingRecords.setStubSession(conversation, notification);
    }
    return notification;
  }

  /** Returns the number of characters in the parts of all added notifications. */
  public long addedLength() {
    return addedLength;
  }

  /** Runs the event through the transition table, and carries out the effects. */
  public void apply(Notification notification, NotificationEvent event) {
    SendOptions options = notification.options();
    Transitions.Transition result =
        Transitions.apply(
            notification.state(), event, options, senders.waits(options.channel()), now);
    if (!result.state().equals(notification.state())) {
      progressToChange(notification).state = result.state();
    }
    result
        .effects()
        .forEach(effect -> carryOut(effect, conversationOf(notification), notification));
  }

  /** Works out again when the conversation's queue is due, although nothing in it has changed. */
  public void reschedule(Conversation conversation) {
    toReschedule.add(conversation.id());
  }

  public void markAnswered(Notification interactionRequest) {
    progressToChange(interactionRequest).answeredAt = now;
  }

  public void setStashDecisions(Notification notification, List<StashDecision> decisions) {
    if (!decisions.equals(notification.progress().decisions)) {
      progressToChange(notification).decisions = new ArrayList<>(decisions);
    }
  }

  public void keepEarlyStatus(Notification notification, EarlyStatus status) {
    progressToChange(notification).earlyStatuses.add(status);
  }

  public List<EarlyStatus> takeEarlyStatuses(Notification notification) {
    List<EarlyStatus> taken = List.copyOf(notification.progress().earlyStatuses);
    if (!taken.isEmpty()) {
      progressToChange(notification).earlyStatuses.clear();
    }
    return taken;
  }

  public StatusEvent statusEvent(
      Notification notification, String value, @Nullable ProviderError error) {
    return new StatusEvent(
        conversationOf(notification),
        notification.options().stubref(),
        new DeliveryStatus(value, notification.state().messageId(), notification.id(), error),
        new RawJson("{}"));
  }

  public void addStatus(StatusEvent status) {
    statuses.add(status);
  }

  /**
   * Removes the statuses collected so far, so that the intake can publish them next to the item
   * that caused them. Statuses that nobody takes are published at the end of the transaction.
   */
  public List<StatusEvent> takeStatuses() {
    List<StatusEvent> taken = List.copyOf(statuses);
    statuses.clear();
    return taken;
  }

  /** Returns the last notification that each conversation stashed in this transaction. */
  public Map<Conversation, Notification> newlyStashed() {
    return newlyStashed;
  }

  /** Returns what may pause a profile or end its pause. The caller must pass it on. */
  public Map<ProfileId, List<PauseEvent>> pauseEvents() {
    return pauseEvents;
  }

  /** Returns the profiles for which this transaction may have left something to send. */
  public Set<ProfileId> profilesToWake() {
    return changed.stream()
        .filter(
            notification ->
                notification.status() == NotificationStatus.QUEUED
                    || conversationOf(notification).hasWaitingNotifications())
        .map(notification -> notification.options().profileId())
        .collect(Collectors.toSet());
  }

  private void carryOut(Effect effect, Conversation conversation, Notification notification) {
    Channel<?> channel = senders.channel(notification.options().channel());
    if (effect instanceof Effect.Publish publish) {
      addStatus(statusEvent(notification, publish.status().label(), publish.error()));
    } else if (effect instanceof Effect.IndexMessageId index) {
      MessageRef message = channel.messageRef(index.messageId());
      SentMessage sent =
          new SentMessage(
              conversation.id(), message.key(), notification.id(), index.part(), index.resends());
      remember(sent);
      newlySent.add(sent);
      routingRecords.addSpecificReply(conversation, notification, message);
    } else if (effect instanceof Effect.SetRoutingRecords set) {
      routingRecords.beforeFirstCall(conversation, notification, set.wasStashed());
    } else if (effect instanceof Effect.WithdrawNextReply) {
      routingRecords.withdrawNextReply(conversation, notification);
    } else if (effect instanceof Effect.CloseWindow) {
      conversation.backdateWindow(now.minus(channel.replyWindow().orElseThrow().length()));
    } else if (effect instanceof Effect.RequestInteraction) {
      newlyStashed.put(conversation, notification);
    } else {
      pauseEvents
          .computeIfAbsent(conversation.profileId(), profile -> new ArrayList<>())
          .add(((Effect.ReportToProfile) effect).event());
    }
  }

  private void write(EventPublisher.PendingEvents events) {
    takeStatuses().forEach(events::addStatus);
    changed.forEach(notification -> toReschedule.add(notification.conversationId()));
    if (toReschedule.isEmpty()) {
      return;
    }
    UnaryOperator<UUID> survivor = id -> requireNonNull(transaction.find(id)).id();
    if (!addedWithParts.isEmpty()) {
      NotificationRows.insert(sql, addedWithParts, survivor);
    }
    if (changed.size() > addedWithParts.size()) {
      NotificationRows.update(
          sql, changed.stream().filter(one -> !addedWithParts.containsKey(one)).toList());
    }
    if (!newlySent.isEmpty()) {
      NotificationRows.insertSent(sql, newlySent, survivor);
    }
    NotificationRows.updateSendSchedule(
        sql, toReschedule.stream().map(survivor).distinct().toList());
  }

  private SendProgress progressToChange(Notification notification) {
    changed.add(notification);
    return notification.progress();
  }
}
