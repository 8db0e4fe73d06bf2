package dev.switchboard.outbound.queue;

import dev.switchboard.message.ProfileId;
import org.jspecify.annotations.Nullable;

/**
 * What was promised at the 202. It is stored as JSON.
 *
 * @param request whether it is Switchboard's own interaction request
 * @param messageId its id, where that is known before the call
 * @param sandbox whether its profile was one then; if so it is never really sent
 */
public record SendOptions(
    String channel,
    String profile,
    String to,
    @Nullable String stubref,
    boolean request,
    boolean needsWindow,
    boolean allStatuses,
    @Nullable String messageId,
    Routing routing,
    boolean sandbox) {

  /** The routing records that it sets. */
  public record Routing(
      @Nullable String stubref,
      @Nullable String action,
      boolean setsSession,
      @Nullable Long sessionMillis,
      @Nullable Long nextReplyMillis,
      @Nullable String specificReply) {
    static final Routing NONE = new Routing(null, null, false, null, null, null);
  }

  public ProfileId profileId() {
    return new ProfileId(channel, profile);
  }
}
