package dev.switchboard.outbound.dispatch;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.inbound.publish.StatusEvent;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.StatusReport;
import dev.switchboard.outbound.queue.EarlyStatus;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState.Stage;
import dev.switchboard.outbound.state.Transitions;
import dev.switchboard.outbound.window.Stash;
import dev.switchboard.platform.json.RawJson;
import java.util.List;

/**
 * Turns a provider's answers and statuses into {@link NotificationEvent}s, and applies them. The
 * caller must already have loaded the conversation's calls in flight into the unit of work.
 */
final class ProviderFeedback {
  /** At most this many notifications are read to decide whether a resend keeps the order. */
  private static final int MAX_LATER_NOTIFICATIONS = 100;

  /** Early statuses are stored in the notification's row, so their number and size are limited. */
  private static final int MAX_EARLY_STATUSES = 20;

  private static final int MAX_EARLY_DATA_LENGTH = 8_192;

  private final NotificationUnitOfWork work;
  private final Stash stash;

  ProviderFeedback(NotificationUnitOfWork work) {
    this.work = work;
    this.stash = Stash.of(work);
  }

  void callEnded(Notification notification, int part, int callNumber, SendOutcome outcome) {
    boolean reopened = hasWindowReopened(outcome, notification, part);
    work.apply(notification, new NotificationEvent.CallEnded(part, callNumber, outcome, reopened));
    applyEarlyStatuses(notification, part);
  }

  void leaseExpired(Notification notification) {
    int part = notification.state().indexOf(Stage.CALLING);
    work.apply(notification, new NotificationEvent.LeaseExpired(part));
    applyEarlyStatuses(notification, part);
  }

  /** Applies a status. It is ignored if it is about an earlier call of a part that was resent. */
  void applyStatus(Notification notification, int part, int resends, StatusReport report) {
    if (notification.part(part).resends() != resends) {
      return;
    }
    if (report.message() != null) {
      work.apply(notification, new NotificationEvent.IdReported(part, report.message().id()));
    }
    work.apply(
        notification,
        switch (report.value()) {
          case "sent" -> new NotificationEvent.StageReported(part, Stage.SENT);
          case "delivered" -> new NotificationEvent.StageReported(part, Stage.DELIVERED);
          case "read", "played" -> new NotificationEvent.StageReported(part, Stage.READ);
          case "failed" -> failureEvent(notification, part, report);
          // Any other status shows only that the provider has the message.
          default -> new NotificationEvent.StageReported(part, Stage.ACCEPTED);
        });
  }

  /**
   * A status can arrive before the call has returned the message's id. This stores such a status
   * with the call in flight and returns true. A status with a reference does not need the id.
   */
  boolean keepIfEarly(Conversation conversation, StatusReport report, RawJson data) {
    MessageRef message = report.message();
    if (report.reference() != null
        || message == null
        || data.text().length() > MAX_EARLY_DATA_LENGTH) {
      return false;
    }
    for (Notification calling : work.loaded(conversation, loaded -> loaded.state().isCalling())) {
      // If Switchboard chose the id itself, an unknown id cannot belong to this call.
      if (calling.options().messageId() == null
          && calling.earlyStatusCount() < MAX_EARLY_STATUSES) {
        work.keepEarlyStatus(
            calling, new EarlyStatus(report.value(), message.id(), report.error(), data.text()));
        return true;
      }
    }
    return false;
  }

  /**
   * Applies the early statuses once the call has ended. A status whose id turns out to belong to
   * another message is published without a notification.
   */
  private void applyEarlyStatuses(Notification notification, int part) {
    if (notification.state().isCalling()) {
      return;
    }
    Conversation conversation = work.conversationOf(notification);
    int resends = notification.part(part).resends();
    for (EarlyStatus early : work.takeEarlyStatuses(notification)) {
      MessageRef message =
          work.senders.channel(notification.options().channel()).messageRef(early.messageId());
      if (work.findSent(conversation, message)
          .filter(sent -> sent.notificationId().equals(notification.id()))
          .isPresent()) {
        StatusReport report = new StatusReport(early.value(), message, null, early.error());
        applyStatus(notification, part, resends, report);
      } else {
        DeliveryStatus status =
            new DeliveryStatus(early.value(), early.messageId(), null, early.error());
        work.addStatus(new StatusEvent(conversation, null, status, new RawJson(early.data())));
      }
    }
  }

  private NotificationEvent failureEvent(Notification notification, int part, StatusReport report) {
    ProviderError error =
        requireNonNullElse(
            report.error(), new ProviderError(null, "The provider gave no reason.", null));
    SendOutcome outcome =
        work.senders.sender(notification.options().channel()).classifyReportedError(error);
    // The last condition costs a query, so it is only evaluated when it matters.
    boolean mayResend =
        outcome instanceof SendOutcome.Retry
            && Transitions.canResend(notification.state(), part)
            && nothingLaterWasSent(notification);
    return new NotificationEvent.FailureReported(
        part, error, outcome, mayResend, hasWindowReopened(outcome, notification, part));
  }

  private boolean hasWindowReopened(SendOutcome outcome, Notification notification, int part) {
    return outcome instanceof SendOutcome.WindowClosed
        && stash.hasWindowReopened(notification, part);
  }

  private boolean nothingLaterWasSent(Notification notification) {
    Conversation conversation = work.conversationOf(notification);
    work.loadLatest(conversation, MAX_LATER_NOTIFICATIONS);
    List<Notification> later =
        work.loaded(conversation, other -> other.position() > notification.position());
    return later.size() < MAX_LATER_NOTIFICATIONS
        && later.stream().allMatch(other -> other.state().isUnsent());
  }
}
