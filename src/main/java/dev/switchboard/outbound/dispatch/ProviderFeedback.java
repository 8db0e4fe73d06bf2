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
import dev.switchboard.outbound.state.LaterMessages;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationState.SetBack.Reason;
import dev.switchboard.outbound.state.NotificationState.Stage;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.outbound.window.Stash;
import dev.switchboard.platform.json.RawJson;
import java.time.Duration;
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
    boolean awaited = notification.part(part).stage().compareTo(Stage.ACCEPTED) < 0;
    work.apply(notification, new NotificationEvent.CallEnded(part, callNumber, outcome, reopened));
    // The same outcome is stored again if the answer to its commit was lost.
    if (awaited
        && outcome instanceof SendOutcome.Accepted accepted
        && accepted.deferred() != null) {
      SendOutcome.DeferredCopy copy = accepted.deferred();
      SendOptions options = notification.options().forDeferredCopy(copy.to());
      work.add(work.conversationOf(notification), 0, options, List.of(copy.part()));
    }
    applyEarlyStatuses(notification, part);
  }

  void leaseExpired(Notification notification) {
    int part = notification.state().indexOf(Stage.CALLING);
    work.apply(notification, new NotificationEvent.LeaseExpired(part));
    applyEarlyStatuses(notification, part);
  }

  /**
   * Returns true if the notification's next part may be sent now. A part that was set back must not
   * follow a later message. It waits a moment for the provider to refuse those too, and then fails.
   */
  boolean checkOrder(Notification notification) {
    NotificationState.SetBack setBack = notification.state().setBack();
    if (setBack == null) {
      return true;
    }
    int part = notification.state().indexOf(Stage.WAITING);
    LaterMessages later = laterMessages(notification, part, setBack.reason() != Reason.PUT_OFF);
    Duration patience = work.senders.waits(notification.options().channel()).hold();
    boolean mayWait = setBack.at().plus(patience).isAfter(work.now);
    boolean isUndecided = later == LaterMessages.UNDECIDED;
    if (later == LaterMessages.NONE_SENT
        || (isUndecided && !mayWait && setBack.reason() == Reason.WINDOW_CLOSED)) {
      return true;
    }
    if (isUndecided && mayWait) {
      work.apply(notification, new NotificationEvent.Postponed(work.now.plusMillis(500)));
    } else {
      String reason =
          "The provider refused it after a later message had gone, so it was not sent again.";
      work.apply(notification, new NotificationEvent.Abandoned(NotificationStatus.FAILED, reason));
    }
    return false;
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
    // This costs a query, so it is only asked when the part could be sent again.
    LaterMessages later =
        outcome instanceof SendOutcome.Failed
            ? LaterMessages.SENT
            : laterMessages(notification, part, outcome instanceof SendOutcome.WindowClosed);
    return new NotificationEvent.FailureReported(
        part, error, outcome, later, hasWindowReopened(outcome, notification, part));
  }

  private boolean hasWindowReopened(SendOutcome outcome, Notification notification, int part) {
    return outcome instanceof SendOutcome.WindowClosed
        && stash.hasWindowReopened(notification, part);
  }

  /** A message that needs no window may overtake one that waits for the window to open. */
  private LaterMessages laterMessages(Notification notification, int part, boolean windowClosed) {
    work.loadFollowing(notification, MAX_LATER_NOTIFICATIONS);
    List<Notification> later =
        work.loaded(
            work.conversationOf(notification),
            other ->
                other.position() > notification.position()
                    && (other.options().needsWindow() || !windowClosed));
    return LaterMessages.of(
        notification.state(), part, later.stream().map(Notification::state).toList());
  }
}
