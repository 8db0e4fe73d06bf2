package dev.switchboard.outbound.dispatch;

import dev.switchboard.channel.send.SendCall;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.state.SendOptions;
import java.util.UUID;

/**
 * A call that this node has committed to make. The notification's due time is its lease.
 *
 * @param number which of its notification's calls it is
 */
record ClaimedCall(Senders.ProfileSender<?> via, SendCall call, int number, SendOptions options) {
  UUID notificationId() {
    return call.reference().notification();
  }
}
