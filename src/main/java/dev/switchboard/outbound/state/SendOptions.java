package dev.switchboard.outbound.state;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.message.ProfileId;
import org.jspecify.annotations.Nullable;

/**
 * How a notification is to be sent. It is fixed when the notification is accepted, and stored as
 * JSON.
 *
 * @param allStatuses whether {@code delivered} and {@code read} are published too
 * @param messageId the message's id, if the channel chooses it before the call
 * @param sandbox whether the profile was a sandbox then; if so, nothing is ever really sent
 * @param deferredCopy whether it only serves recipients of a copy, whom the provider has put off
 */
public record SendOptions(
    String channel,
    String profile,
    String to,
    @Nullable String stubref,
    @JsonProperty("request") boolean interactionRequest,
    boolean needsWindow,
    boolean allStatuses,
    @Nullable String messageId,
    Routing routing,
    boolean sandbox,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean deferredCopy) {

  /** The routing records that the notification sets. */
  public record Routing(
      @Nullable String stubref,
      @Nullable String action,
      boolean setsSession,
      @Nullable Long sessionMillis,
      @Nullable Long nextReplyMillis,
      @Nullable String specificReply) {
    static final Routing NONE = new Routing(null, null, /* setsSession= */ false, null, null, null);
  }

  public ProfileId profileId() {
    return new ProfileId(channel, profile);
  }

  /** Returns the options of an interaction request to the same person. */
  public SendOptions forInteractionRequest() {
    return new SendOptions(
        channel, profile, to, stubref, true, false, false, null, Routing.NONE, sandbox, false);
  }

  public SendOptions forDeferredCopy(String recipient) {
    return new SendOptions(
        channel,
        profile,
        recipient,
        stubref,
        false,
        false,
        false,
        null,
        Routing.NONE,
        sandbox,
        true);
  }
}
