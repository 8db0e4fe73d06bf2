package dev.switchboard.inbound.intake;

import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.inbound.publish.StatusEvent;
import java.util.List;
import java.util.Optional;

/**
 * Lets a higher layer react to arriving items, in the transaction that accepts them. The intake
 * finds every bean of this type. A participant never calls the intake; it only returns results.
 */
public interface IntakeParticipant {
  /** Reads whatever these items may affect. Their conversations are already locked. */
  BatchHandler join(ConversationTransaction transaction, List<ParsedItem.ConversationItem> items);

  /** The participant's view of one batch. The intake calls it for each item in order. */
  interface BatchHandler {
    /** Returns true if the message cannot be routed until a send in progress has ended. */
    boolean mustWait(ParsedItem.Message message);

    /**
     * Lets the participant act on the message before it is routed. Returns true if the message is a
     * tap on an interaction request's Allow or Reject, which is then not routed.
     */
    boolean consumeIfConsent(Conversation conversation, ParsedItem.Message message);

    /** Returns the statuses that the message caused, which are published after it. */
    List<StatusEvent> afterRouting(Conversation conversation, ParsedItem.Message message);

    /** Returns empty if the status is about a message that the participant did not send. */
    Optional<HandledStatus> onStatus(Conversation conversation, ParsedItem.Status status);
  }

  /**
   * The result of a provider's status.
   *
   * @param reported the status as it arrived, which is logged if there is nothing to publish
   * @param toPublish is empty for a repeat, and starts with {@code sent} if that has yet to arrive
   */
  record HandledStatus(StatusEvent reported, List<StatusEvent> toPublish) {}
}
