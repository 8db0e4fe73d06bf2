package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.Channel;
import dev.switchboard.channel.send.SendOutcome;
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
import dev.switchboard.outbound.queue.NotificationRows.SentMessage;
import dev.switchboard.outbound.state.Effect;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.outbound.state.Transitions;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The notifications that one transaction reads and changes. They are kept in memory, so that each
 * step sees the steps before it, and are written together at {@link WriteStep#NOTIFICATIONS}.
 */
public final class NotificationUnitOfWork {
  public final ConversationTransaction transaction;
  public final Instant now;
  public final Senders senders;

  private final Sql sql;
  private final RoutingRecords routingRecords;
  private final Map<UUID, Notification> byId = new HashMap<>();
  private final Map<UUID, List<Notification>> byConversation = new HashMap<>();
  private final Map<Map.Entry<UUID, UUID>, SentMessage> byConversationAndKey = new HashMap<>();
  private final Map<Notification, String> addedWithParts = new LinkedHashMap<>();
  private final Set<Notification> changed = new LinkedHashSet<>();
  private final List<SentMessage> newlySent = new ArrayList<>();
  private final List<StatusEvent> statuses = new ArrayList<>();
  private final Map<Conversation, Notification> newlyStashed = new LinkedHashMap<>();
  private final Map<ProfileId, List<SendOutcome>> reportedFailures = new HashMap<>();
  private long addedLength;

  NotificationUnitOfWork(
      ConversationTransaction transaction, Senders senders, EventPublisher.PendingEvents events) {
    this.transaction = transaction;
    this.sql = transaction.sql();
    this.now = transaction.now();
    this.senders = senders;
    this.routingRecords = new RoutingRecords(this);
    transaction.join(WriteStep.NOTIFICATIONS, () -> write(events));
  }

  /** Reads the head of each queue, any call in flight, and up to this many of each stash. */
  public void loadWaiting(Collection<Conversation> conversations, int maxStashed) {
    List<UUID> ids =
        conversations.stream()
            .filter(Conversation::hasWaitingNotifications)
            .map(Conversation::id)
            .distinct()
            .toList();
    if (!ids.isEmpty()) {
      NotificationRows.waiting(sql, ids, maxStashed).forEach(this::remember);
    }
  }

  public void load(Collection<UUID> ids) {
    List<UUID> missing = ids.stream().filter(id -> !byId.containsKey(id)).toList();
    if (!missing.isEmpty()) {
      NotificationRows.byId(sql, missing).forEach(this::remember);
    }
  }

  /** Finds which of these messages Switchboard sent, and reads their notifications. */
  public void loadSent(Collection<Map.Entry<Conversation, MessageRef>> messages) {
    if (!messages.isEmpty()) {
      List<SentMessage> found = NotificationRows.sent(sql, messages);
      found.forEach(this::remember);
      load(found.stream().map(SentMessage::notificationId).toList());
    }
  }

  public void loadLastInteractionRequests(Collection<Conversation> conversations) {
    List<UUID> ids = conversations.stream().flatMap(one -> one.allIds().stream()).toList();
    NotificationRows.lastInteractionRequests(sql, ids).forEach(this::remember);
  }

  public void loadLatest(Conversation conversation, int limit) {
    NotificationRows.latest(sql, conversation.id(), limit).forEach(this::remember);
  }

  /** Returns empty for a notification of another conversation, which may not be locked. */
  public Optional<Notification> find(Conversation conversation, UUID id) {
    return Optional.ofNullable(byId.get(id))
        .filter(found -> conversation.allIds().contains(found.conversationId()));
  }

  public Optional<SentMessage> findSent(Conversation conversation, MessageRef message) {
    return conversation.allIds().stream()
        .map(id -> byConversationAndKey.get(Map.entry(id, message.key())))
        .filter(Objects::nonNull)
        .findFirst();
  }

  /** Returns the matching notifications among those that have been loaded, in queue order. */
  public List<Notification> loaded(Conversation conversation, Predicate<Notification> wanted) {
    if (byConversation.isEmpty()) {
      return List.of();
    }
    return conversation.allIds().stream()
        .flatMap(id -> byConversation.getOrDefault(id, List.of()).stream())
        .filter(wanted)
        .sorted(Comparator.comparingLong(Notification::position))
        .toList();
  }

  public List<Notification> loaded(Conversation conversation, NotificationStatus status) {
    return loaded(conversation, notification -> notification.status() == status);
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
            notification.state(),
            event,
            options,
            senders.sender(options.channel())::recipientBackOff,
            now);
    if (!result.state().equals(notification.state())) {
      progressToChange(notification).state = result.state();
    }
    result
        .effects()
        .forEach(effect -> carryOut(effect, conversationOf(notification), notification));
  }

  public void markAnswered(Notification interactionRequest) {
    progressToChange(interactionRequest).answeredAt = now;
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

  /** Returns the failures that arrived as statuses, which may pause their profile. */
  public Map<ProfileId, List<SendOutcome>> reportedFailures() {
    return reportedFailures;
  }

  /** Returns the profiles for which this transaction has left something to send. */
  public Set<ProfileId> profilesToWake() {
    return changed.stream()
        .filter(notification -> notification.status() == NotificationStatus.QUEUED)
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
      reportedFailures
          .computeIfAbsent(conversation.profileId(), profile -> new ArrayList<>())
          .add(((Effect.ReportToProfile) effect).outcome());
    }
  }

  private void write(EventPublisher.PendingEvents events) {
    takeStatuses().forEach(events::addStatus);
    if (changed.isEmpty()) {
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
        sql, changed.stream().map(Notification::conversationId).map(survivor).distinct().toList());
  }

  private SendProgress progressToChange(Notification notification) {
    changed.add(notification);
    return notification.progress();
  }

  private void remember(SentMessage sent) {
    byConversationAndKey.put(Map.entry(sent.conversationId(), sent.messageKey()), sent);
  }

  private void remember(Notification notification) {
    if (byId.putIfAbsent(notification.id(), notification) == null) {
      byConversation
          .computeIfAbsent(notification.conversationId(), id -> new ArrayList<>())
          .add(notification);
    }
  }
}
