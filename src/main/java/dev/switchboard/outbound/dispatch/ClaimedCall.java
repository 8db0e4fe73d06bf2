package dev.switchboard.outbound.dispatch;

import dev.switchboard.channel.send.SendCall;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.state.SendOptions;
import java.util.UUID;

/**
 * A call that this node has committed to make. The notification's due time is its lease.
 *
 * @param callNumber counts the notification's calls, including this one
 */
record ClaimedCall(
    Senders.ProfileSender<?> sender, SendCall call, int callNumber, SendOptions options) {
  UUID notificationId() {
    return call.reference().notification();
  }
}
