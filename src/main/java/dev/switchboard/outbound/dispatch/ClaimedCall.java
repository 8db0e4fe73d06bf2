package dev.switchboard.outbound.dispatch;

import dev.switchboard.channel.send.SendCall;
import dev.switchboard.outbound.queue.Senders;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A call that this node has committed to make.
 *
 * @param number which of its notification's calls it is
 * @param messageId its id, where that is known before the call
 * @param claimedAt on this node's monotonic clock, from before the claim
 */
record ClaimedCall(
    Senders.Bound<?> via,
    SendCall call,
    int number,
    @Nullable String messageId,
    boolean sandbox,
    long claimedAt) {
  /** A call that its node has not vouched for in this time counts as lost with the node. */
  static final Duration TERM = Duration.ofSeconds(10);

  UUID notification() {
    return call.reference().notification();
  }

  Duration age() {
    return Duration.ofNanos(System.nanoTime() - claimedAt);
  }
}
