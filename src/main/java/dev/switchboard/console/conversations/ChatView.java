package dev.switchboard.console.conversations;

import dev.switchboard.conversation.ConversationView;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.queue.NotificationView;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One page of a conversation's messages, with its routing records.
 *
 * @param bubbles the messages, newest first
 * @param olderCursor the cursor of the page with older messages, or null if there is none
 * @param hasReplyWindow whether the channel allows replies only for some time after a customer's
 *     message
 * @param stashed the number of notifications that wait for that window to open
 */
public record ChatView(
    ConversationView conversation,
    List<Bubble> bubbles,
    @Nullable UUID olderCursor,
    boolean hasReplyWindow,
    long stashed) {
  /** The list is cut short, because a long thread has an identifier for each of its messages. */
  private static final int IDENTIFIERS_SHOWN = 12;

  public ProfileId profile() {
    return new ProfileId(conversation.channel(), conversation.profile());
  }

  /** Returns the name that the customer last gave, or else their address. */
  public String title() {
    return lastReceived()
        .map(EventSummary.MessageSummary::author)
        .or(() -> lastSent().map(NotificationView::to))
        .orElse(conversation.peer());
  }

  public List<String> identifiers() {
    return conversation.identifiers().stream().limit(IDENTIFIERS_SHOWN).toList();
  }

  public boolean windowOpen() {
    return conversation.windowClosesAt() != null
        && conversation.windowClosesAt().isAfter(Instant.now());
  }

  public Optional<EventSummary.MessageSummary> lastReceived() {
    return bubbles.stream()
        .map(bubble -> bubble.entry() == null ? null : bubble.entry().summary().message())
        .filter(Objects::nonNull)
        .findFirst();
  }

  public Optional<NotificationView> lastSent() {
    return bubbles.stream().map(Bubble::sent).filter(Objects::nonNull).findFirst();
  }
}
