package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNull;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.MessageRef;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Routing by sending: the stubsession, nextreply and specific reply that a notification sets. */
public final class RoutingRecords {
  private static final Duration SPECIFIC_REPLY_LIFETIME = Duration.ofDays(30);
  private static final int LONGEST_CHAIN = 200;

  private final NotificationUnitOfWork ledger;

  /** To the millisecond, as a notification stores it. */
  private final Instant now;

  public RoutingRecords(NotificationUnitOfWork ledger) {
    this.ledger = ledger;
    this.now = ledger.now.truncatedTo(ChronoUnit.MILLIS);
  }

  public void setSession(Conversation conversation, Notification notification) {
    ledger.conversations.setStubSession(
        conversation, binding(notification, notification.terms.routing().sessionMillis()));
    notification.progress.sessionSetAt = now;
  }

  /** Commits before the first part goes, so that no answer can beat it. */
  public void beforeFirstPart(Conversation conversation, Notification notification) {
    SendProgress progress = notification.progress;
    if (progress.stashedAt != null && isSetAt(conversation.stubSession(), progress.sessionSetAt)) {
      setSession(conversation, notification);
    }
    Long timeout = notification.terms.routing().nextReplyMillis();
    if (timeout != null) {
      progress.replacedNextReply = StubBinding.ifLive(conversation.nextReply(), now);
      progress.nextReplySetAt = now;
      progress.nextReplyWithdrawn = false;
      ledger.conversations.setNextReply(conversation, binding(notification, timeout));
    }
  }

  /** For a message that has not gone. If the nextreply is still its own, the one before returns. */
  void withdrawNextReply(Conversation conversation, Notification notification) {
    SendProgress progress = notification.progress;
    progress.nextReplyWithdrawn = progress.nextReplySetAt != null;
    if (isSetAt(conversation.nextReply(), progress.nextReplySetAt)) {
      ledger.conversations.setNextReply(
          conversation, lastStanding(conversation, progress.replacedNextReply));
    }
  }

  /** Ties an id to a part, for its statuses and for the replies that quote it. */
  public void noteMessageId(
      Conversation conversation, Notification notification, int part, String messageId) {
    MessageRef message =
        ledger.senders.addressing(notification.terms.channel()).messageRef(messageId);
    ledger.noteSent(conversation, message, notification, part);
    String uuid = notification.terms.routing().specificReply();
    if (uuid != null) {
      ledger.conversations.addSpecificReply(
          conversation, message, uuid, now.plus(SPECIFIC_REPLY_LIFETIME));
    }
  }

  /** The one that was replaced may belong to a message that has failed too. */
  private @Nullable StubBinding lastStanding(
      Conversation conversation, @Nullable StubBinding replaced) {
    if (replaced == null) {
      return null;
    }
    ledger.loadLatest(conversation, LONGEST_CHAIN);
    Map<Instant, SendProgress> withdrawn = new HashMap<>();
    ledger
        .of(conversation, other -> other.progress.nextReplyWithdrawn)
        .forEach(other -> withdrawn.put(other.progress.nextReplySetAt, other.progress));
    StubBinding standing = replaced;
    while (standing != null && withdrawn.containsKey(standing.setAt())) {
      standing = withdrawn.remove(standing.setAt()).replacedNextReply;
    }
    return standing;
  }

  private StubBinding binding(Notification notification, @Nullable Long timeoutMillis) {
    SendOptions.Routing routing = notification.terms.routing();
    return new StubBinding(
        requireNonNull(routing.stubref()),
        routing.action(),
        now,
        timeoutMillis == null ? null : now.plusMillis(timeoutMillis));
  }

  private static boolean isSetAt(@Nullable StubBinding binding, @Nullable Instant time) {
    return binding != null && binding.setAt().equals(time);
  }
}
