package dev.switchboard.outbound.state;

import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.pause.PauseEvent;
import org.jspecify.annotations.Nullable;

/** Work that a transition asks its caller to do, in the same transaction. */
public sealed interface Effect {
  record Publish(NotificationStatus status, @Nullable ProviderError error) implements Effect {}

  /** Stores a part's id, so that statuses and replies that name it can be matched. */
  record IndexMessageId(int part, int resends, String messageId) implements Effect {}

  /** Sets the nextreply before the first call. After a stash, it also restarts the stubsession. */
  record SetRoutingRecords(boolean wasStashed) implements Effect {}

  record WithdrawNextReply() implements Effect {}

  /** Records that the provider considers the reply window closed. */
  record CloseWindow() implements Effect {}

  /** Sends the person an interaction request, unless they have had one recently. */
  record RequestInteraction() implements Effect {}

  /** Passes on what may pause the profile, or end its pause. */
  record ReportToProfile(PauseEvent event) implements Effect {}
}
