package dev.switchboard.conversation;

import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.platform.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Records which message used the last nextreply, to explain why later messages missed it. */
record UsedNextReply(UUID message, String stubref, Instant at) {
  /** After this time, nobody expects a message to reach that stub, so it needs no explaining. */
  private static final Duration RELEVANT_FOR = Duration.ofHours(1);

  static RoutingEvidence.@Nullable UsedNextReplySnapshot evidence(
      @Nullable String stored, Instant now) {
    if (stored == null) {
      return null;
    }
    UsedNextReply used = Json.read(stored, UsedNextReply.class);
    Duration age = Duration.between(used.at, now);
    return age.compareTo(RELEVANT_FOR) > 0
        ? null
        : new RoutingEvidence.UsedNextReplySnapshot(used.stubref, age.toMillis(), used.message);
  }
}
