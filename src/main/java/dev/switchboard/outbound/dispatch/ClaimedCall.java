package dev.switchboard.outbound.dispatch;

import dev.switchboard.channel.send.SendCall;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.state.SendOptions;
import java.time.Duration;
import java.util.UUID;

/**
 * A call that this node has committed to make, and on which it holds a lease.
 *
 * @param number which of its notification's calls it is
 * @param claimedAt this node's monotonic clock just before the claim
 */
record ClaimedCall(
    Senders.ProfileSender<?> via, SendCall call, int number, SendOptions options, long claimedAt) {
  /** If the node does not renew the lease within this time, the call's outcome becomes unknown. */
  static final Duration LEASE = Duration.ofSeconds(10);

  UUID notification() {
    return call.reference().notification();
  }

  Duration age() {
    return Duration.ofNanos(System.nanoTime() - claimedAt);
  }
}
