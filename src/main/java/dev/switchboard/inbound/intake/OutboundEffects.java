package dev.switchboard.inbound.intake;

import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.message.StatusReport;
import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** What the intake needs of the sending side, which is built on it. */
public interface OutboundEffects {
  /** Reads what these items may bear on. Their conversations are locked. */
  Batch open(
      Sql sql,
      Instant now,
      LockedConversations conversations,
      List<ParsedItem.InConversation> readings);

  interface Batch {
    /** Whether it may quote a message whose id the provider has not told yet. */
    boolean mustWait(ParsedItem.Message message);

    /** Lets a message act on the stash. True if that was all it was for, so it is not routed. */
    boolean consumeIfConsentTap(Conversation conversation, ParsedItem.Message message);

    /** Applies a report. Empty if it is about a message that others sent. */
    Optional<NotificationStatusEvent> settle(Conversation conversation, StatusReport report);

    /** Keeps a status that may be about a call in flight, until that has told its id. */
    Optional<NotificationStatusEvent> keep(Conversation conversation, ParsedItem.Status status);

    /** What is to be published since the last call. */
    List<NotificationStatusEvent> takeStatuses();

    /** Call it after the conversations are saved. */
    void save();
  }
}
