package dev.switchboard.conversation;

import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.platform.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Which message took a conversation's last nextreply, so that the next ones can be told. */
record UsedNextReply(UUID message, String stubref, Instant at) {
  /** After this nobody still expects that stub to get an answer. */
  private static final Duration WORTH_TELLING = Duration.ofHours(1);

  static RoutingEvidence.@Nullable UsedUp seenAt(Instant now, @Nullable String stored) {
    if (stored == null) {
      return null;
    }
    UsedNextReply used = Json.read(stored, UsedNextReply.class);
    Duration age = Duration.between(used.at, now);
    return age.compareTo(WORTH_TELLING) > 0
        ? null
        : new RoutingEvidence.UsedUp(used.stubref, age.toMillis(), used.message);
  }
}
