package dev.switchboard.console;

import dev.switchboard.conversation.ConversationView;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.outbound.queue.NotificationView;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a conversation, with its live records.
 *
 * @param bubbles newest first
 * @param older the id below which more follow
 */
public record ChatView(
    ConversationView conversation,
    List<Bubble> bubbles,
    @Nullable UUID older,
    boolean hasWindow,
    long stashed) {
  /** A long thread has one for each of its mails. */
  private static final int SHOWN_IDENTIFIERS = 12;

  /** The name that the other end last gave. */
  public String title() {
    return lastHeard()
        .map(EventSummary.MessageSummary::author)
        .or(() -> lastSent().map(NotificationView::to))
        .orElse(conversation.peer());
  }

  public List<Bubble> inOrder() {
    List<Bubble> oldestFirst = new ArrayList<>(bubbles);
    Collections.reverse(oldestFirst);
    return oldestFirst;
  }

  public List<String> identifiers() {
    return conversation.identifiers().stream().limit(SHOWN_IDENTIFIERS).toList();
  }

  public boolean windowOpen() {
    return conversation.windowClosesAt() != null
        && conversation.windowClosesAt().isAfter(Instant.now());
  }

  Optional<EventSummary.MessageSummary> lastHeard() {
    return bubbles.stream()
        .map(Bubble::line)
        .filter(Objects::nonNull)
        .map(line -> line.summary().message())
        .filter(Objects::nonNull)
        .findFirst();
  }

  Optional<NotificationView> lastSent() {
    return bubbles.stream().map(Bubble::sent).filter(Objects::nonNull).findFirst();
  }
}
