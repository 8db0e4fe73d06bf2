package dev.switchboard.outbound.window;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Asks people with a stash whether the business may write to them, at most once a day. */
final class InteractionRequests {
  private static final Duration BETWEEN_REQUESTS = Duration.ofDays(1);

  private final NotificationUnitOfWork work;

  InteractionRequests(NotificationUnitOfWork work) {
    this.work = work;
    work.transaction.join(WriteStep.INTERACTION_REQUESTS, this::queueInteractionRequests);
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
        && within(conversation, BETWEEN_REQUESTS).isEmpty()
        && work.loaded(conversation, this::wasRecentlyForbidden).isEmpty()) {
      SendOptions options = cause.options().forInteractionRequest();
      work.senders
          .find(options.profileId())
          .flatMap(Senders.ProfileSender::interactionRequest)
          .ifPresent(part -> work.add(conversation, cause.priority(), options, List.of(part)));
    }
  }

  /** A request that is still queued counts whatever its age, and one that failed never counts. */
  List<Notification> within(Conversation conversation, Duration time) {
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

  /** A failed request counts only if the provider has refused to let the person be asked. */
  private boolean wasRecentlyForbidden(Notification request) {
    ProviderError error = request.state().error();
    return request.options().interactionRequest()
        && request.status() == NotificationStatus.FAILED
        && error != null
        && work.senders.sender(request.options().channel()).forbidsAnotherRequest(error)
        && leftQueueAt(request).isAfter(work.now.minus(BETWEEN_REQUESTS));
  }
}
