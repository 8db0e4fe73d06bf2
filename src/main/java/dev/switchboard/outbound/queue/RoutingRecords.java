package dev.switchboard.outbound.queue;

import static java.util.Objects.requireNonNull;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.MessageRef;
import dev.switchboard.outbound.state.SendOptions;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sets the stubsession, nextreply and specific reply that a notification asks for. */
final class RoutingRecords {
  private static final Duration SPECIFIC_REPLY_LIFETIME = Duration.ofDays(30);
  private static final int MAX_WITHDRAWN_IN_A_ROW = 200;

  private final NotificationUnitOfWork work;

  /** It is cut to milliseconds, because it is compared with times that are stored as JSON. */
  private final Instant now;

  RoutingRecords(NotificationUnitOfWork work) {
    this.work = work;
    this.now = work.now.truncatedTo(ChronoUnit.MILLIS);
  }

  void setStubSession(Conversation conversation, Notification notification) {
    conversation.setStubSession(
        binding(notification, notification.options().routing().sessionMillis()));
    notification.progress().sessionSetAt = now;
  }

  /** These changes commit before the call, so that no reply can arrive ahead of them. */
  void beforeFirstCall(Conversation conversation, Notification notification, boolean wasStashed) {
    SendProgress progress = notification.progress();
    if (wasStashed && isSetAt(conversation.stubSession(), progress.sessionSetAt)) {
      setStubSession(conversation, notification);
    }
    Long timeout = notification.options().routing().nextReplyMillis();
    if (timeout != null) {
      progress.replacedNextReply = StubBinding.ifLive(conversation.nextReply(), now);
      progress.nextReplySetAt = now;
      progress.nextReplyWithdrawn = false;
      conversation.setNextReply(binding(notification, timeout));
    }
  }

  /** If the nextreply is still this unsent notification's, restores the one that it replaced. */
  void withdrawNextReply(Conversation conversation, Notification notification) {
    SendProgress progress = notification.progress();
    progress.nextReplyWithdrawn = progress.nextReplySetAt != null;
    if (isSetAt(conversation.nextReply(), progress.nextReplySetAt)) {
      conversation.setNextReply(skipWithdrawn(conversation, progress.replacedNextReply));
    }
  }

  void addSpecificReply(Conversation conversation, Notification notification, MessageRef message) {
    String uuid = notification.options().routing().specificReply();
    if (uuid != null) {
      work.transaction
          .specificReplies()
          .add(conversation, message, uuid, now.plus(SPECIFIC_REPLY_LIFETIME));
    }
  }

  /** The replaced nextreply may belong to a notification that has failed too, and so on. */
  private @Nullable StubBinding skipWithdrawn(
      Conversation conversation, @Nullable StubBinding replaced) {
    if (replaced == null) {
      return null;
    }
    work.loadLatest(conversation, MAX_WITHDRAWN_IN_A_ROW);
    Map<Instant, SendProgress> withdrawn = new HashMap<>();
    work.loaded(conversation, other -> other.progress().nextReplyWithdrawn)
        .forEach(other -> withdrawn.put(other.progress().nextReplySetAt, other.progress()));
    StubBinding restored = replaced;
    while (restored != null && withdrawn.containsKey(restored.setAt())) {
      restored = withdrawn.remove(restored.setAt()).replacedNextReply;
    }
    return restored;
  }

  private StubBinding binding(Notification notification, @Nullable Long timeoutMillis) {
    SendOptions.Routing routing = notification.options().routing();
    Instant expiry = timeoutMillis == null ? null : now.plusMillis(timeoutMillis);
    return new StubBinding(requireNonNull(routing.stubref()), routing.action(), now, expiry);
  }

  private static boolean isSetAt(@Nullable StubBinding binding, @Nullable Instant time) {
    return binding != null && binding.setAt().equals(time);
  }
}
