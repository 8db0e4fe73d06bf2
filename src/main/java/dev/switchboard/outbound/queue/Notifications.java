package dev.switchboard.outbound.queue;

import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.inbound.publish.EventPublisher;
import jakarta.inject.Singleton;

/** Lets a conversation transaction change notifications. */
@Singleton
public final class Notifications {
  /** A conversation's {@code send_priority} runs from 0 to this. */
  public static final long HIGHEST_URGENCY = NotificationRows.NEEDS_NO_CALL;

  private final Senders senders;
  private final EventPublisher publisher;

  Notifications(Senders senders, EventPublisher publisher) {
    this.senders = senders;
    this.publisher = publisher;
  }

  /** Returns the transaction's unit of work, through which notifications are changed. */
  public NotificationUnitOfWork in(ConversationTransaction transaction) {
    return transaction.participant(
        NotificationUnitOfWork.class,
        () ->
            new NotificationUnitOfWork(
                transaction, senders, publisher.pendingEventsOf(transaction)));
  }
}
