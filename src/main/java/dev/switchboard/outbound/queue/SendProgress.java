package dev.switchboard.outbound.queue;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.outbound.state.NotificationState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The JSON of a notification's {@code progress} column: its state, and the queue's own notes. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
final class SendProgress {
  @JsonUnwrapped NotificationState state = new NotificationState();

  @JsonProperty("early")
  List<EarlyStatus> earlyStatuses = new ArrayList<>();

  /** For an interaction request, the time at which the person last answered it. */
  @Nullable Instant answeredAt;

  /** A routing record belongs to this notification as long as it still has this time. */
  @Nullable Instant sessionSetAt;

  @Nullable Instant nextReplySetAt;
  @Nullable StubBinding replacedNextReply;
  boolean nextReplyWithdrawn;

  /** Only the first notification that is left of a large stash has these. */
  List<StashDecision> decisions = new ArrayList<>();
}
