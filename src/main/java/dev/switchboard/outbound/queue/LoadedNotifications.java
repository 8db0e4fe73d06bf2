package dev.switchboard.outbound.queue;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.MessageRef;
import dev.switchboard.outbound.queue.NotificationRows.SentMessage;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.platform.database.Sql;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * The notifications that one transaction has read or added. Each is read once, so that later steps
 * see the changes of earlier ones.
 */
public sealed class LoadedNotifications permits NotificationUnitOfWork {
  final Sql sql;
  private final Map<UUID, Notification> byId = new HashMap<>();
  private final Map<UUID, List<Notification>> byConversation = new HashMap<>();
  private final Map<Map.Entry<UUID, UUID>, SentMessage> byConversationAndKey = new HashMap<>();

  LoadedNotifications(Sql sql) {
    this.sql = sql;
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

  /** Reads up to this many of the notifications that follow this one. */
  public void loadFollowing(Notification notification, int limit) {
    NotificationRows.around(sql, notification.conversationId(), notification.id(), limit)
        .forEach(this::remember);
  }

  /** Reads the first stashed notification that has not been read yet. */
  public Optional<Notification> loadNextStashed(Conversation conversation) {
    List<UUID> known = loaded(conversation, any -> true).stream().map(Notification::id).toList();
    List<Notification> next = NotificationRows.nextStashed(sql, conversation.allIds(), known);
    next.forEach(this::remember);
    return next.stream().findFirst();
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

  void remember(SentMessage sent) {
    byConversationAndKey.put(Map.entry(sent.conversationId(), sent.messageKey()), sent);
  }

  void remember(Notification notification) {
    if (byId.putIfAbsent(notification.id(), notification) == null) {
      byConversation
          .computeIfAbsent(notification.conversationId(), id -> new ArrayList<>())
          .add(notification);
    }
  }
}
