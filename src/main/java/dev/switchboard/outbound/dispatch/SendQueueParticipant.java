package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.inbound.intake.IntakeParticipant;
import dev.switchboard.inbound.publish.StatusEvent;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.SendReference;
import dev.switchboard.message.StatusReport;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.outbound.window.Stash;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Applies arriving messages and statuses to the queue, in the transaction that accepts them. */
@Singleton
final class SendQueueParticipant implements IntakeParticipant {
  private final Notifications notifications;
  private final SendDispatcher dispatcher;

  SendQueueParticipant(Notifications notifications, SendDispatcher dispatcher) {
    this.notifications = notifications;
    this.dispatcher = dispatcher;
  }

  /** A batch of plain messages, from people for whom nothing is queued, costs no statement. */
  @Override
  public BatchHandler join(
      ConversationTransaction transaction, List<ParsedItem.ConversationItem> items) {
    NotificationUnitOfWork work = notifications.in(transaction);
    Stash stash = Stash.of(work);
    List<Conversation> withQueue = new ArrayList<>();
    List<Map.Entry<Conversation, MessageRef>> messageIds = new ArrayList<>();
    List<UUID> referenced = new ArrayList<>();
    for (ParsedItem.ConversationItem item : items) {
      StatusReport report = item.report();
      if (report != null && report.reference() != null) {
        referenced.add(report.reference().notification());
        continue;
      }
      for (Conversation conversation : transaction.find(item.lookup())) {
        if (report != null && report.message() != null) {
          withQueue.add(conversation);
          messageIds.add(Map.entry(conversation, report.message()));
        } else if (report == null && item instanceof ParsedItem.Message message) {
          Content content = message.routable().content();
          withQueue.add(conversation);
          if (content.replyTo() != null
              && (conversation.hasWaitingNotifications()
                  || stash.looksLikeAnswer(conversation, content))) {
            messageIds.add(Map.entry(conversation, content.replyTo()));
          }
        }
      }
    }
    work.loadWaiting(withQueue, Stash.CHUNK);
    work.load(referenced);
    work.loadSent(messageIds);
    transaction.sql().afterCommit(() -> work.pauseEvents().forEach(dispatcher::report));
    transaction.sql().afterCommit(() -> work.profilesToWake().forEach(dispatcher::wake));
    return new QueueHandler(work, stash, new ProviderFeedback(work));
  }

  private record QueueHandler(NotificationUnitOfWork work, Stash stash, ProviderFeedback feedback)
      implements BatchHandler {
    /** A reply waits if it quotes an unknown id, which a call in flight may be about to return. */
    @Override
    public boolean mustWait(ParsedItem.Message message) {
      Content content = message.routable().content();
      MessageRef quoted = content.replyTo();
      if (quoted == null
          || !content.type().isFromPerson()
          || message.routable().automatic() != null) {
        return false;
      }
      return work.transaction.find(message.lookup()).stream()
          .anyMatch(
              conversation ->
                  !work.loaded(conversation, this::awaitsMessageId).isEmpty()
                      && work.findSent(conversation, quoted).isEmpty()
                      && work.transaction.liveRecords(conversation, quoted).specificReplyUuid()
                          == null);
    }

    private boolean awaitsMessageId(Notification notification) {
      return notification.state().isCalling()
          && notification.options().routing().specificReply() != null
          && requireNonNull(notification.state().dueAt()).isAfter(work.now);
    }

    @Override
    public boolean consumeIfConsent(Conversation conversation, ParsedItem.Message message) {
      return stash.consumeIfConsent(conversation, message.routable().content());
    }

    @Override
    public List<StatusEvent> afterRouting(Conversation conversation, ParsedItem.Message message) {
      StatusReport bounce = message.report();
      if (bounce != null) {
        apply(conversation, bounce);
      }
      return work.takeStatuses();
    }

    @Override
    public Optional<HandledStatus> onStatus(Conversation conversation, ParsedItem.Status status) {
      StatusReport report = status.report();
      Notification notification = apply(conversation, report);
      if (notification != null) {
        StatusEvent reported = work.statusEvent(notification, report.value(), report.error());
        return Optional.of(new HandledStatus(reported, work.takeStatuses()));
      }
      if (feedback.keepIfEarly(conversation, report, status.data())) {
        StatusEvent reported = new StatusEvent(conversation, null, status.status(), status.data());
        return Optional.of(new HandledStatus(reported, List.of()));
      }
      return Optional.empty();
    }

    /** Applies the report and returns its notification, or null if Switchboard did not send it. */
    private @Nullable Notification apply(Conversation conversation, StatusReport report) {
      SendReference reference = report.reference();
      if (reference != null) {
        return apply(
            conversation, report, reference.notification(), reference.part(), reference.resends());
      }
      return Optional.ofNullable(report.message())
          .flatMap(message -> work.findSent(conversation, message))
          .map(
              sent ->
                  apply(conversation, report, sent.notificationId(), sent.part(), sent.resends()))
          .orElse(null);
    }

    private @Nullable Notification apply(
        Conversation conversation, StatusReport report, UUID id, int part, int resends) {
      Notification notification = work.find(conversation, id).orElse(null);
      if (notification == null || part >= notification.state().parts().size()) {
        return null;
      }
      report
          .forRecipient(notification.options().to(), () -> storedPart(notification, part))
          .ifPresent(own -> feedback.applyStatus(notification, part, resends, own));
      return notification;
    }

    private String storedPart(Notification notification, int part) {
      Map<UUID, String> parts =
          NotificationRows.parts(work.transaction.sql(), List.of(notification));
      return Json.write(Json.read(requireNonNull(parts.get(notification.id()))).get(part));
    }
  }
}
