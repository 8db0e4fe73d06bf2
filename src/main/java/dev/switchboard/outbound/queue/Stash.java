package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.ProviderError;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Messages that wait for a person's reply window to open, and the request that asks them for it.
 */
public final class Stash {
  private static final Duration LIFETIME = Duration.ofDays(7);
  private static final Duration BETWEEN_REQUESTS = Duration.ofDays(1);

  private final NotificationUnitOfWork ledger;
  private final Map<Conversation, Notification> wantingRequest = new LinkedHashMap<>();

  public Stash(NotificationUnitOfWork ledger) {
    this.ledger = ledger;
  }

  /**
   * It waits behind an earlier stashed message too, so that a person's messages keep their order.
   */
  public boolean holdsBack(Conversation conversation, Notification notification) {
    return notification.terms.needsWindow()
        && (!(notification.progress.released || isWindowOpen(conversation, notification))
            || ledger.of(conversation, NotificationStatus.STASHED).stream()
                .anyMatch(other -> other.position <= notification.position));
  }

  boolean isWindowOpen(Conversation conversation, Notification notification) {
    return conversation.wasHeardAfter(ledger.now.minus(window(notification)));
  }

  void closeWindow(Conversation conversation, Notification notification) {
    ledger.conversations.heardNoLaterThan(conversation, ledger.now.minus(window(notification)));
  }

  public void put(
      Conversation conversation, Notification notification, @Nullable ProviderError reason) {
    Instant since = requireNonNullElse(notification.progress.stashedAt, ledger.now);
    notification.progress.stashedAt = since;
    notification.progress.released = false;
    notification.dueAt = since.plus(LIFETIME);
    ledger.advance(conversation, notification, NotificationStatus.STASHED, reason);
    wantingRequest.put(conversation, notification);
  }

  public void release(Conversation conversation) {
    expire(conversation);
    for (Notification notification : ledger.of(conversation, NotificationStatus.STASHED)) {
      notification.progress.released = true;
      notification.dueAt = notification.createdAt();
      ledger.advance(conversation, notification, NotificationStatus.QUEUED, null);
    }
  }

  public void reject(Conversation conversation) {
    expire(conversation);
    for (Notification notification : ledger.of(conversation, NotificationStatus.STASHED)) {
      ledger.advance(
          conversation,
          notification,
          NotificationStatus.REJECTED,
          new ProviderError(null, "The person rejected the interaction request.", null));
    }
  }

  public void expire(Conversation conversation) {
    for (Notification notification : ledger.of(conversation, NotificationStatus.STASHED)) {
      if (!requireNonNull(notification.dueAt).isAfter(ledger.now)) {
        ledger.advance(
            conversation,
            notification,
            NotificationStatus.EXPIRED,
            new ProviderError(
                null, "The person did not write within 7 days, so it was never sent.", null));
      }
    }
  }

  /**
   * Whether a tap answers our own request. One that quotes nothing does while that has a stash to
   * ask for, and so does one that comes before the request's id is known.
   */
  public boolean answersRequest(Conversation conversation, @Nullable MessageRef quoted) {
    Optional<Notification> request =
        Optional.ofNullable(quoted)
            .flatMap(message -> ledger.sent(conversation, message))
            .flatMap(sent -> ledger.find(conversation, sent.notificationId()));
    if (request.isPresent() && !request.get().terms.request()) {
      return false;
    }
    ledger.loadLastRequests(List.of(conversation));
    List<Notification> requests = requestsWithin(conversation, LIFETIME);
    boolean answers =
        request.isPresent()
            || requests.stream()
                .anyMatch(
                    one ->
                        quoted == null
                            ? !one.isUntouched()
                                && !ledger.of(conversation, NotificationStatus.STASHED).isEmpty()
                            : one.has(SendProgress.Stage.CALLING)
                                || one.has(SendProgress.Stage.UNKNOWN));
    if (answers) {
      requests.forEach(
          one -> {
            one.progress.answeredAt = ledger.now;
            ledger.touch(one);
          });
    }
    return answers;
  }

  /** A tap opens the window too, though it has no sequence. */
  boolean wasAnsweredSince(Conversation conversation, Instant time) {
    ledger.loadLastRequests(List.of(conversation));
    return !ledger
        .of(
            conversation,
            one -> one.progress.answeredAt != null && one.progress.answeredAt.isAfter(time))
        .isEmpty();
  }

  /** Queues a request for each person whose stash has grown, unless they had one within a day. */
  public void queueRequests() {
    if (!wantingRequest.isEmpty()) {
      ledger.loadLastRequests(wantingRequest.keySet());
    }
    wantingRequest.forEach(
        (conversation, cause) -> {
          if (cause.status == NotificationStatus.STASHED
              && requestsWithin(conversation, BETWEEN_REQUESTS).isEmpty()) {
            SendOptions of = cause.terms;
            SendOptions terms =
                new SendOptions(
                    of.channel(),
                    of.profile(),
                    of.to(),
                    of.stubref(),
                    true,
                    false,
                    false,
                    null,
                    SendOptions.Routing.NONE,
                    of.sandbox());
            ledger
                .senders
                .find(of.profileId())
                .flatMap(Senders.Bound::interactionRequest)
                .ifPresent(
                    part ->
                        ledger.add(
                            Notification.queued(conversation, cause.priority, terms, 1, ledger.now),
                            List.of(part)));
          }
        });
  }

  /**
   * One that is still queued counts whatever its age; one that never reached the person does not.
   */
  private List<Notification> requestsWithin(Conversation conversation, Duration time) {
    return ledger.of(
        conversation,
        one ->
            one.terms.request()
                && !one.status.isFinal()
                && (one.status == NotificationStatus.QUEUED
                    || leftQueueAt(one).isAfter(ledger.now.minus(time))));
  }

  private static Instant leftQueueAt(Notification request) {
    return request.progress.history.stream()
        .filter(step -> step.status() != NotificationStatus.QUEUED)
        .findFirst()
        .orElseThrow()
        .at();
  }

  private Duration window(Notification notification) {
    return ledger
        .senders
        .addressing(notification.terms.channel())
        .replyWindow()
        .orElseThrow()
        .length();
  }
}
