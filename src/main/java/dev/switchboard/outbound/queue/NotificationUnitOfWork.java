package dev.switchboard.outbound.queue;

import static java.nio.file.StandardOpenOption.READ;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.inbound.intake.NotificationStatusEvent;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The notifications that one transaction reads and changes, held in memory so that each step sees
 * those before it. Their conversations are locked.
 */
public final class NotificationUnitOfWork {
  public final Instant now;
  public final LockedConversations conversations;
  final Senders senders;

  private final Sql sql;
  private final Map<UUID, Notification> byId = new HashMap<>();
  private final Map<UUID, List<Notification>> byConversation = new HashMap<>();
  private final Map<Map.Entry<UUID, UUID>, NotificationRows.Sent> byMessage = new HashMap<>();
  private final Map<Notification, String> added = new LinkedHashMap<>();
  private final Set<Notification> changed = new LinkedHashSet<>();
  private final List<NotificationRows.Sent> newlySent = new ArrayList<>();
  private final List<NotificationStatusEvent> toPublish = new ArrayList<>();
  private final Map<ProfileId, List<SendOutcome>> reported = new HashMap<>();
  private long addedLength;

  public NotificationUnitOfWork(
      Sql sql, Instant now, LockedConversations conversations, Senders senders) {
    this.sql = sql;
    this.now = now;
    this.conversations = conversations;
    this.senders = senders;
  }

  /** Reads the head of each queue, and up to this many of each stash. */
  public void loadWaiting(Collection<Conversation> of, int stashed) {
    List<UUID> ids =
        of.stream().filter(Conversation::hasSends).map(Conversation::id).distinct().toList();
    if (!ids.isEmpty()) {
      NotificationRows.waiting(sql, ids, stashed).forEach(this::hold);
    }
  }

  public void load(Collection<UUID> ids) {
    List<UUID> missing = ids.stream().filter(id -> !byId.containsKey(id)).toList();
    if (!missing.isEmpty()) {
      NotificationRows.byId(sql, missing).forEach(this::hold);
    }
  }

  /** Finds out which of these ids name messages of ours, and reads their notifications. */
  public void loadSent(Collection<Map.Entry<Conversation, MessageRef>> messages) {
    if (!messages.isEmpty()) {
      List<NotificationRows.Sent> found =
          NotificationRows.sent(
              sql,
              messages.stream()
                  .map(message -> Map.entry(message.getKey().id(), message.getValue().key()))
                  .toList());
      found.forEach(sent -> byMessage.put(Map.entry(sent.conversationId(), sent.tokenKey()), sent));
      load(found.stream().map(NotificationRows.Sent::notificationId).toList());
    }
  }

  void loadLastRequests(Collection<Conversation> of) {
    NotificationRows.lastRequests(
            sql, of.stream().flatMap(one -> conversations.idsOf(one).stream()).toList())
        .forEach(this::hold);
  }

  void loadLatest(Conversation conversation, int limit) {
    NotificationRows.latest(sql, conversation.id(), limit).forEach(this::hold);
  }

  /** Empty too for one of another conversation, which may not be locked. */
  public Optional<Notification> find(Conversation conversation, UUID id) {
    return Optional.ofNullable(byId.get(id))
        .filter(found -> conversations.idsOf(conversation).contains(found.conversationId));
  }

  public Optional<NotificationRows.Sent> sent(Conversation conversation, MessageRef message) {
    return conversations.idsOf(conversation).stream()
        .map(id -> byMessage.get(Map.entry(id, message.key())))
        .filter(Objects::nonNull)
        .findFirst();
  }

  /** Those that have been read, in the order of acceptance. */
  public List<Notification> of(Conversation conversation, Predicate<Notification> wanted) {
    return conversations.idsOf(conversation).stream()
        .flatMap(id -> byConversation.getOrDefault(id, List.of()).stream())
        .filter(wanted)
        .sorted(Comparator.comparingLong(notification -> notification.position))
        .toList();
  }

  public List<Notification> of(Conversation conversation, NotificationStatus status) {
    return of(conversation, notification -> notification.status == status);
  }

  public void add(Notification notification, List<JsonNode> parts) {
    hold(notification);
    String written = Json.write(parts);
    added.put(notification, written);
    addedLength += written.length();
  }

  public long addedLength() {
    return addedLength;
  }

  public void touch(Notification notification) {
    changed.add(notification);
  }

  void noteSent(
      Conversation conversation, MessageRef message, Notification notification, int part) {
    NotificationRows.Sent sent =
        new NotificationRows.Sent(
            conversation.id(),
            message.key(),
            notification.id,
            part,
            notification.part(part).round());
    byMessage.put(Map.entry(sent.conversationId(), sent.tokenKey()), sent);
    newlySent.add(sent);
  }

  /** Records a new status, and publishes what the contract says of it. */
  public void advance(
      Conversation conversation,
      Notification notification,
      NotificationStatus status,
      @Nullable ProviderError error) {
    touch(notification);
    boolean arrived = status == NotificationStatus.DELIVERED || status == NotificationStatus.READ;
    if (arrived && !notification.progress.published.contains(NotificationStatus.SENT)) {
      advance(conversation, notification, NotificationStatus.SENT, null);
    }
    notification.record(status, now, error);
    if (status != NotificationStatus.QUEUED && status != NotificationStatus.STASHED) {
      notification.dueAt = null;
    }
    boolean wanted =
        switch (status) {
          case QUEUED, STASHED, ACCEPTED -> false;
          case DELIVERED, READ -> notification.terms.allStatuses();
          case FAILED -> true;
          case SENT, REJECTED, EXPIRED, UNKNOWN -> !notification.terms.request();
        };
    if (notification.progress.published.add(status) && wanted) {
      toPublish.add(statusOf(conversation, notification, status.label(), error));
    }
  }

  void publish(NotificationStatusEvent status) {
    toPublish.add(status);
  }

  void noteReported(Notification notification, SendOutcome outcome) {
    reported
        .computeIfAbsent(notification.terms.profileId(), profile -> new ArrayList<>())
        .add(outcome);
  }

  /** The failures that came as statuses, which may bear on their profile. */
  public Map<ProfileId, List<SendOutcome>> reported() {
    return reported;
  }

  public static NotificationStatusEvent statusOf(
      Conversation conversation,
      Notification notification,
      String value,
      @Nullable ProviderError error) {
    return new NotificationStatusEvent(
        notification.terms.profileId(),
        conversation,
        notification.terms.stubref(),
        new DeliveryStatus(value, notification.messageId(), notification.id, error),
        new RawJson("{}"));
  }

  /** What is to be published since the last call. */
  public List<NotificationStatusEvent> takeStatuses() {
    List<NotificationStatusEvent> taken = List.copyOf(toPublish);
    toPublish.clear();
    return taken;
  }

  /** Call it after the conversations are saved. Gives the profiles that have something to send. */
  public Set<ProfileId> save() {
    Set<Notification> all = new HashSet<>(changed);
    all.addAll(added.keySet());
    changed.removeAll(added.keySet());
    if (!added.isEmpty()) {
      NotificationRows.insert(
          sql,
          added.entrySet().stream()
              .map(
                  row ->
                      new NotificationRows.New(
                          row.getKey(),
                          conversations.survivor(row.getKey().conversationId),
                          row.getValue()))
              .toList());
    }
    if (!changed.isEmpty()) {
      NotificationRows.update(sql, changed);
    }
    if (!newlySent.isEmpty()) {
      NotificationRows.insertSent(sql, newlySent, conversations::survivor);
    }
    if (!all.isEmpty()) {
      NotificationRows.summarise(
          sql,
          all.stream()
              .map(one -> conversations.survivor(one.conversationId))
              .collect(Collectors.toSet()));
    }
    return all.stream()
        .filter(one -> one.status == NotificationStatus.QUEUED)
        .map(one -> one.terms.profileId())
        .collect(Collectors.toSet());
  }

  private void hold(Notification notification) {
    if (byId.putIfAbsent(notification.id, notification) == null) {
      byConversation
          .computeIfAbsent(notification.conversationId, id -> new ArrayList<>())
          .add(notification);
    }
  }
}
