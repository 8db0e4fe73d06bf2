package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.StatusReport;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Applies what a provider says of a part, in its answer or in a later status, in either order. */
public final class Settlement {
  private static final int PASSING_RETRIES = 5;
  private static final int REPORTED_RETRIES = 3;
  private static final int LOOKED_AHEAD = 100;
  private static final Duration PATIENCE = Duration.ofHours(24);
  private static final long LONGEST_PAUSE_SECONDS = 600;

  private final NotificationUnitOfWork ledger;
  private final RoutingRecords records;
  private final Stash stash;
  private final Conversation conversation;
  private final Notification notification;
  private final int part;

  public Settlement(
      NotificationUnitOfWork ledger,
      Stash stash,
      Conversation conversation,
      Notification notification,
      int part) {
    this.ledger = ledger;
    this.records = new RoutingRecords(ledger);
    this.stash = stash;
    this.conversation = conversation;
    this.notification = notification;
    this.part = part;
  }

  /** The outcome of the call with this number. A status may have overtaken it. */
  public void apply(SendOutcome outcome, int call) {
    settle(outcome, call);
    releaseEarlyReports();
  }

  private void settle(SendOutcome outcome, int call) {
    SendProgress.Stage stage = notification.part(part).stage();
    if (outcome instanceof SendOutcome.Accepted accepted) {
      accepted.messageIds().forEach(this::learn);
      reach(accepted.sent() ? SendProgress.Stage.SENT : SendProgress.Stage.ACCEPTED);
    } else if (notification.status.isFinal()) {
      return;
    } else if (stage == SendProgress.Stage.UNKNOWN
        || (stage == SendProgress.Stage.CALLING && notification.progress.calls == call)) {
      if (outcome instanceof SendOutcome.Unknown unknown) {
        lose(unknown.error());
      } else if (outcome instanceof SendOutcome.WindowClosed closed) {
        windowClosed(closed.error());
      } else if (outcome instanceof SendOutcome.Retry retry) {
        retry(retry);
      } else {
        fail(
            outcome instanceof SendOutcome.Stopped stopped
                ? stopped.error()
                : ((SendOutcome.Failed) outcome).error());
      }
    }
  }

  public void apply(StatusReport report) {
    if (report.message() != null && notification.part(part).messageId() == null) {
      learn(report.message().id());
    }
    switch (report.value()) {
      case "sent" -> reach(SendProgress.Stage.SENT);
      case "delivered" -> reach(SendProgress.Stage.DELIVERED);
      case "read", "played" -> reach(SendProgress.Stage.READ);
      case "failed" -> reportedFailure(report);
      default -> reach(SendProgress.Stage.ACCEPTED);
    }
  }

  /** The call may have reached the provider, so it is never made again. Other parts go on. */
  public void lose(ProviderError error) {
    notification.move(part, SendProgress.Stage.UNKNOWN, null);
    follow(error);
    releaseEarlyReports();
  }

  public void fail(ProviderError error) {
    records.withdrawNextReply(conversation, notification);
    ledger.advance(conversation, notification, NotificationStatus.FAILED, error);
  }

  private void reportedFailure(StatusReport report) {
    // With several devices, Meta can report a failure on one after a delivery to another.
    boolean arrived = notification.part(part).stage().compareTo(SendProgress.Stage.DELIVERED) >= 0;
    ProviderError error =
        requireNonNullElse(
            report.error(), new ProviderError(null, "The provider gave no reason.", null));
    if (arrived || notification.status.isFinal()) {
      return;
    }
    SendOutcome outcome = ledger.senders.of(notification.terms.channel()).reported(error);
    ledger.noteReported(notification, outcome);
    if (outcome instanceof SendOutcome.WindowClosed) {
      windowClosed(error);
    } else if (outcome instanceof SendOutcome.Retry retry && mayGoAgain()) {
      notification.takeBack(part);
      notification.status = NotificationStatus.QUEUED;
      notification.progress.retries = notification.part(part).round() - 1;
      retry(retry);
    } else {
      fail(error);
    }
  }

  /** Only while nothing later has gone, since a person's messages keep their order. */
  private boolean mayGoAgain() {
    if (notification.part(part).round() >= REPORTED_RETRIES
        || notification.status == NotificationStatus.STASHED
        || notification.part(part).stage().compareTo(SendProgress.Stage.ACCEPTED) > 0
        || notification.progress.parts.stream()
            .skip(part + 1L)
            .anyMatch(later -> later.stage() != SendProgress.Stage.WAITING)) {
      return false;
    }
    ledger.loadLatest(conversation, LOOKED_AHEAD);
    List<Notification> later =
        ledger.of(conversation, other -> other.position > notification.position);
    return later.size() < LOOKED_AHEAD && later.stream().allMatch(Notification::isUntouched);
  }

  private void releaseEarlyReports() {
    if (!notification.isCalling()) {
      int round = notification.part(part).round();
      EarlyReports.release(
          ledger,
          conversation,
          notification,
          report -> {
            if (notification.part(part).round() == round) {
              apply(report);
            }
          });
    }
  }

  private void learn(String messageId) {
    SendProgress.Part known = notification.part(part);
    if (!messageId.equals(known.messageId())) {
      notification.move(part, known.stage(), messageId);
      records.noteMessageId(conversation, notification, part, messageId);
      ledger.touch(notification);
    }
  }

  private void reach(SendProgress.Stage stage) {
    SendProgress.Stage before = notification.part(part).stage();
    if (before.compareTo(stage) < 0) {
      notification.move(part, stage, null);
      if (before.compareTo(SendProgress.Stage.CALLING) <= 0) {
        notification.progress.retries = 0;
        notification.progress.faults = 0;
        notification.progress.retryingSince = null;
      }
      follow(null);
    }
  }

  /** Gives the notification the status that its parts now make. */
  private void follow(@Nullable ProviderError error) {
    ledger.touch(notification);
    if (notification.status.isFinal() || notification.status == NotificationStatus.STASHED) {
      return;
    }
    NotificationStatus status = notification.statusOfParts();
    if (status == NotificationStatus.QUEUED) {
      notification.progress.error = error == null ? notification.progress.error : error;
      if (!notification.has(SendProgress.Stage.CALLING) && notification.progress.retries == 0) {
        notification.dueAt = notification.createdAt();
      }
    } else if (status != notification.status) {
      ledger.advance(
          conversation,
          notification,
          status,
          status != NotificationStatus.UNKNOWN
              ? null
              : error == null ? notification.progress.error : error);
    }
  }

  private void retry(SendOutcome.Retry retry) {
    SendProgress progress = notification.progress;
    Instant since = requireNonNullElse(progress.retryingSince, ledger.now);
    // Once it has been called unknown, later messages may have gone, and it must not follow them.
    if (notification.part(part).stage() == SendProgress.Stage.UNKNOWN
        || since.plus(PATIENCE).isBefore(ledger.now)
        || (retry.cause() == SendOutcome.Cause.PASSING && progress.faults >= PASSING_RETRIES)) {
      fail(retry.error());
      return;
    }
    notification.move(part, SendProgress.Stage.WAITING, null);
    ledger.touch(notification);
    if (notification.isUntouched()) {
      records.withdrawNextReply(conversation, notification);
    }
    if (notification.status == NotificationStatus.QUEUED) {
      notification.dueAt = ledger.now.plus(pause(retry));
      progress.retryingSince = since;
      progress.retries += retry.cause() == SendOutcome.Cause.PROFILE ? 0 : 1;
      progress.faults += retry.cause() == SendOutcome.Cause.PASSING ? 1 : 0;
      ledger.advance(conversation, notification, NotificationStatus.QUEUED, retry.error());
    }
  }

  /** As long as the provider asked; else Meta's powers of four for a recipient, and of two. */
  private Duration pause(SendOutcome.Retry retry) {
    if (!retry.pause().isZero() || retry.cause() == SendOutcome.Cause.PROFILE) {
      return retry.pause();
    }
    double seconds =
        retry.cause() == SendOutcome.Cause.RECIPIENT
            ? Math.pow(4, notification.progress.retries)
            : Math.pow(2, notification.progress.faults);
    return Duration.ofSeconds((long) Math.min(seconds, LONGEST_PAUSE_SECONDS));
  }

  private void windowClosed(ProviderError error) {
    if (!notification.terms.needsWindow()) {
      fail(error);
      return;
    }
    SendProgress.Moment called = notification.part(part).called();
    notification.takeBack(part);
    ledger.touch(notification);
    if (notification.status == NotificationStatus.STASHED) {
      return;
    }
    records.withdrawNextReply(conversation, notification);
    boolean wroteSince =
        called != null
            && (conversation.sequence() > called.sequence()
                || stash.wasAnsweredSince(conversation, called.time()));
    if (wroteSince && stash.isWindowOpen(conversation, notification)) {
      notification.dueAt =
          notification.has(SendProgress.Stage.CALLING)
              ? notification.dueAt
              : notification.createdAt();
      ledger.advance(conversation, notification, NotificationStatus.QUEUED, error);
    } else {
      stash.closeWindow(conversation, notification);
      stash.put(conversation, notification, error);
    }
  }
}
