package dev.switchboard.outbound.queue;

import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/**
 * One message to one person, in one or more parts.
 *
 * @param conversationId the id as it was read, which a merge in this transaction does not change
 * @param position its place in the queue; the largest value until it is inserted
 */
public record Notification(
    UUID id,
    UUID conversationId,
    long position,
    int priority,
    SendOptions options,
    SendProgress progress) {
  public NotificationState state() {
    return progress.state;
  }

  public NotificationStatus status() {
    return state().status();
  }

  public NotificationState.PartState part(int index) {
    return state().parts().get(index);
  }

  public List<StashDecision> stashDecisions() {
    return List.copyOf(progress.decisions);
  }

  /**
   * Returns the code that the {@code attempt} column stores, which the queue's SQL and indexes use.
   * It is 2 if the conversation's next call waits for this notification, 3 if it needs attention
   * apart from the queue, 1 if it awaits a retry, and otherwise 0.
   */
  long phase() {
    if (state().blocksConversation()) {
      return 2;
    }
    if ((options.deferredCopy() && status() == NotificationStatus.QUEUED)
        || !progress.decisions.isEmpty()) {
      return 3;
    }
    return state().isRetrying() ? 1 : 0;
  }

  public int earlyStatusCount() {
    return progress.earlyStatuses.size();
  }

  public boolean wasAnsweredAfter(Instant time) {
    return progress.answeredAt != null && progress.answeredAt.isAfter(time);
  }
}
