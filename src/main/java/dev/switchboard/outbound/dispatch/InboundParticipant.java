package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.inbound.intake.NotificationStatusEvent;
import dev.switchboard.inbound.intake.OutboundEffects;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.SendReference;
import dev.switchboard.message.StatusReport;
import dev.switchboard.outbound.queue.EarlyReports;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationStatus;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.queue.Settlement;
import dev.switchboard.outbound.queue.Stash;
import dev.switchboard.platform.database.Sql;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What arriving items mean for the queue, settled in the transaction that accepts them. */
@Singleton
final class InboundParticipant implements OutboundEffects {
  private static final String ALLOW = "allow";
  private static final String REJECT = "reject";

  private final Senders senders;
  private final Instance<SendDispatcher> dispatcher;

  InboundParticipant(Senders senders, Instance<SendDispatcher> dispatcher) {
    this.senders = senders;
    this.dispatcher = dispatcher;
  }

  /** A batch of plain messages, from people with nothing queued, costs no statement. */
  @Override
  public Batch open(
      Sql sql,
      Instant now,
      LockedConversations conversations,
      List<ParsedItem.InConversation> readings) {
    List<Conversation> waiting = new ArrayList<>();
    List<Map.Entry<Conversation, MessageRef>> quoted = new ArrayList<>();
    List<UUID> referenced = new ArrayList<>();
    for (ParsedItem.InConversation reading : readings) {
      StatusReport report = reading.report();
      if (report != null && report.reference() != null) {
        referenced.add(report.reference().notification());
      }
      for (Conversation conversation : conversations.named(reading.lookup())) {
        if (report != null) {
          if (report.reference() == null && report.message() != null) {
            quoted.add(Map.entry(conversation, report.message()));
            waiting.add(conversation);
          }
        } else if (reading instanceof ParsedItem.Message message) {
          Content content = message.arrival().content();
          if (conversation.hasSends()) {
            waiting.add(conversation);
          }
          if (content.replyTo() != null && (conversation.hasSends() || consent(content) != null)) {
            quoted.add(Map.entry(conversation, content.replyTo()));
          }
        }
      }
    }
    NotificationUnitOfWork ledger = new NotificationUnitOfWork(sql, now, conversations, senders);
    ledger.loadWaiting(waiting, Integer.MAX_VALUE);
    ledger.load(referenced);
    ledger.loadSent(quoted);
    return new Arrivals(sql, ledger);
  }

  private static @Nullable String consent(Content content) {
    String id = content.choice() == null ? null : content.choice().id();
    return ALLOW.equalsIgnoreCase(id) ? ALLOW : REJECT.equalsIgnoreCase(id) ? REJECT : null;
  }

  private final class Arrivals implements Batch {
    private final Sql sql;
    private final NotificationUnitOfWork ledger;
    private final Stash stash;
    private boolean stashed;

    Arrivals(Sql sql, NotificationUnitOfWork ledger) {
      this.sql = sql;
      this.ledger = ledger;
      this.stash = new Stash(ledger);
    }

    @Override
    public boolean mustWait(ParsedItem.Message message) {
      Content content = message.arrival().content();
      MessageRef quoted = content.replyTo();
      if (quoted == null || !content.type().isReply() || message.arrival().automatic() != null) {
        return false;
      }
      return ledger.conversations.named(message.lookup()).stream()
          .anyMatch(
              conversation ->
                  conversation.hasSends()
                      && !ledger.of(conversation, this::awaitsItsId).isEmpty()
                      && ledger.sent(conversation, quoted).isEmpty()
                      && ledger.conversations.records(conversation, quoted).specificReplyUuid()
                          == null);
    }

    private boolean awaitsItsId(Notification notification) {
      return notification.isCalling()
          && notification.terms.routing().specificReply() != null
          && requireNonNull(notification.dueAt).isAfter(ledger.now);
    }

    @Override
    public boolean consumeIfConsentTap(Conversation conversation, ParsedItem.Message message) {
      Content content = message.arrival().content();
      String consent = consent(content);
      boolean answersRequest =
          consent != null && stash.answersRequest(conversation, content.replyTo());
      if (answersRequest && REJECT.equals(consent)) {
        stash.reject(conversation);
      } else if ((conversation.hasSends() || stashed) && content.type().isReply()) {
        stash.release(conversation);
      }
      return answersRequest;
    }

    @Override
    public Optional<NotificationStatusEvent> settle(
        Conversation conversation, StatusReport report) {
      SendReference reference = report.reference();
      if (reference != null) {
        return settle(
            conversation, report, reference.notification(), reference.part(), reference.round());
      }
      return Optional.ofNullable(report.message())
          .flatMap(message -> ledger.sent(conversation, message))
          .flatMap(
              sent ->
                  settle(conversation, report, sent.notificationId(), sent.part(), sent.round()));
    }

    private Optional<NotificationStatusEvent> settle(
        Conversation conversation, StatusReport report, UUID id, int part, int round) {
      Notification notification = ledger.find(conversation, id).orElse(null);
      if (notification == null || part >= notification.progress.parts.size()) {
        return Optional.empty();
      }
      if (notification.part(part).round() == round) {
        new Settlement(ledger, stash, conversation, notification, part).apply(report);
        stashed |= notification.status == NotificationStatus.STASHED;
      }
      return Optional.of(
          NotificationUnitOfWork.statusOf(
              conversation, notification, report.value(), report.error()));
    }

    @Override
    public Optional<NotificationStatusEvent> keep(
        Conversation conversation, ParsedItem.Status status) {
      return status.report().reference() != null
          ? Optional.empty()
          : EarlyReports.keep(ledger, conversation, status.report(), status.data())
              .map(
                  keeper ->
                      new NotificationStatusEvent(
                          keeper.terms.profileId(),
                          conversation,
                          null,
                          status.status(),
                          status.data()));
    }

    @Override
    public List<NotificationStatusEvent> takeStatuses() {
      return ledger.takeStatuses();
    }

    @Override
    public void save() {
      stash.queueRequests();
      Set<ProfileId> sending = ledger.save();
      ledger
          .reported()
          .forEach(
              (profile, outcomes) ->
                  sql.afterCommit(() -> dispatcher.get().follow(profile, outcomes)));
      if (!sending.isEmpty()) {
        sql.afterCommit(() -> sending.forEach(dispatcher.get()::wake));
      }
    }
  }
}
