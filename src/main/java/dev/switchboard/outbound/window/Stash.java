package dev.switchboard.outbound.window;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.ReplyWindow;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.outbound.state.Transitions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Stashes and releases the notifications of one transaction, and queues interaction requests. */
public final class Stash {
  private static final Duration BETWEEN_REQUESTS = Duration.ofDays(1);

  private final NotificationUnitOfWork work;

  private Stash(NotificationUnitOfWork work) {
    this.work = work;
    work.transaction.join(WriteStep.INTERACTION_REQUESTS, this::queueInteractionRequests);
  }

  public static Stash of(NotificationUnitOfWork work) {
    return work.transaction.participant(Stash.class, () -> new Stash(work));
  }

  /**
   * Stashes the notification and returns true if the window is closed. It also does so behind an
   * earlier stashed notification, so that a person's messages keep their order.
   */
  public boolean stashIfNeeded(Conversation conversation, Notification notification) {
    boolean needed =
        notification.options().needsWindow()
            && (!(notification.state().isReleased() || isWindowOpen(conversation))
                || stashed(conversation).stream()
                    .anyMatch(other -> other.position() <= notification.position()));
    if (needed) {
      work.apply(notification, new NotificationEvent.Stashed());
    }
    return needed;
  }

  public List<Notification> stashed(Conversation conversation) {
    return work.loaded(conversation, NotificationStatus.STASHED);
  }

  public void release(Conversation conversation) {
    expire(conversation);
    stashed(conversation).forEach(one -> work.apply(one, new NotificationEvent.Released()));
  }

  public void reject(Conversation conversation, String reason) {
    NotificationEvent rejected =
        new NotificationEvent.Abandoned(NotificationStatus.REJECTED, reason);
    stashed(conversation).forEach(one -> work.apply(one, rejected));
  }

  public void expire(Conversation conversation) {
    for (Notification notification : stashed(conversation)) {
      if (!requireNonNull(notification.state().dueAt()).isAfter(work.now)) {
        String reason = "The person did not write within 7 days, so it was never sent.";
        work.apply(
            notification, new NotificationEvent.Abandoned(NotificationStatus.EXPIRED, reason));
      }
    }
  }

  /** Returns true if the person has written or answered a request since this part's last call. */
  public boolean hasWindowReopened(Notification notification, int part) {
    NotificationState.CallStart call = notification.part(part).called();
    Conversation conversation = work.conversationOf(notification);
    if (call == null || !notification.options().needsWindow() || !isWindowOpen(conversation)) {
      return false;
    }
    if (conversation.sequence() > call.sequence()) {
      return true;
    }
    // An answer to an interaction request opens the window too, but it has no sequence.
    work.loadLastInteractionRequests(List.of(conversation));
    return !work.loaded(conversation, one -> one.wasAnsweredAfter(call.time())).isEmpty();
  }

  /** Returns true if the message is a tap on a button with the id of Allow or Reject. */
  public boolean looksLikeAnswer(Conversation conversation, Content message) {
    return hasChosen(conversation, message, ReplyWindow::allowId)
        || hasChosen(conversation, message, ReplyWindow::rejectId);
  }

  /**
   * Applies an arriving message: Reject discards the stash, and any other reply releases it.
   * Returns true if the message answered an interaction request.
   */
  public boolean consumeIfConsent(Conversation conversation, Content message) {
    boolean isAnswer =
        looksLikeAnswer(conversation, message) && recordAnswer(conversation, message.replyTo());
    if (isAnswer && hasChosen(conversation, message, ReplyWindow::rejectId)) {
      expire(conversation);
      reject(conversation, "The person rejected the interaction request.");
    } else if (message.type().isFromPerson()) {
      release(conversation);
    }
    return isAnswer;
  }

  /**
   * Returns false if the tap was on a stub's own button. A tap that quotes nothing counts as an
   * answer while there is a stash. One that quotes an unknown id counts while a request has no id.
   */
  private boolean recordAnswer(Conversation conversation, @Nullable MessageRef quoted) {
    Optional<Notification> tapped =
        Optional.ofNullable(quoted)
            .flatMap(message -> work.findSent(conversation, message))
            .flatMap(sent -> work.find(conversation, sent.notificationId()));
    if (tapped.isPresent() && !tapped.get().options().interactionRequest()) {
      return false;
    }
    work.loadLastInteractionRequests(List.of(conversation));
    List<Notification> requests = requestsWithin(conversation, Transitions.STASH_LIFETIME);
    Predicate<NotificationState> isAnswered =
        quoted == null
            ? state -> !state.isUnsent() && !stashed(conversation).isEmpty()
            : state ->
                state.has(NotificationState.Stage.CALLING)
                    || state.has(NotificationState.Stage.UNKNOWN);
    boolean isAnswer =
        tapped.isPresent() || requests.stream().map(Notification::state).anyMatch(isAnswered);
    if (isAnswer) {
      requests.forEach(work::markAnswered);
    }
    return isAnswer;
  }

  /** Queues a request for each person whose stash has grown, unless they had one within a day. */
  private void queueInteractionRequests() {
    Map<Conversation, Notification> causes = work.newlyStashed();
    if (!causes.isEmpty()) {
      work.loadLastInteractionRequests(causes.keySet());
    }
    causes.forEach(this::queueInteractionRequest);
  }

  private void queueInteractionRequest(Conversation conversation, Notification cause) {
    if (cause.status() == NotificationStatus.STASHED
        && requestsWithin(conversation, BETWEEN_REQUESTS).isEmpty()) {
      SendOptions options = cause.options().forInteractionRequest();
      work.senders
          .find(options.profileId())
          .flatMap(Senders.ProfileSender::interactionRequest)
          .ifPresent(part -> work.add(conversation, cause.priority(), options, List.of(part)));
    }
  }

  /** A request that is still queued counts whatever its age, and one that failed never counts. */
  private List<Notification> requestsWithin(Conversation conversation, Duration time) {
    return work.loaded(
        conversation,
        one ->
            one.options().interactionRequest()
                && !one.status().isFinal()
                && (one.status() == NotificationStatus.QUEUED
                    || leftQueueAt(one).isAfter(work.now.minus(time))));
  }

  private static Instant leftQueueAt(Notification request) {
    return request.state().history().stream()
        .filter(change -> change.status() != NotificationStatus.QUEUED)
        .findFirst()
        .orElseThrow()
        .at();
  }

  private boolean hasChosen(
      Conversation conversation, Content message, Function<ReplyWindow, String> button) {
    Content.Choice choice = message.choice();
    return choice != null
        && window(conversation)
            .map(button)
            .filter(id -> id.equalsIgnoreCase(choice.id()))
            .isPresent();
  }

  private boolean isWindowOpen(Conversation conversation) {
    return conversation.windowOpenedAfter(
        work.now.minus(window(conversation).orElseThrow().length()));
  }

  private Optional<ReplyWindow> window(Conversation conversation) {
    return work.senders.channel(conversation.profileId().channel()).replyWindow();
  }
}
