package dev.switchboard.channel.send;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.message.ProviderError;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileType;
import java.time.Duration;
import java.util.Optional;

/** Validates and sends a channel's outgoing messages. Every channel has one bean of this type. */
public interface Sender<S extends ProfileSettings> {
  ProfileType<S> type();

  /** Returns the channel's member name in a notification's {@code platforms}. */
  String platform();

  /** Returns the name of the field in that member which selects the profile. */
  String profileField();

  /** Returns how interpolated values are escaped in a field, such as {@code media.caption}. */
  default Escaping escaping(String field, JsonNode platform) {
    return Escaping.NONE;
  }

  /**
   * Validates the platform's fields. It throws a {@code RequestException} for anything that the
   * provider would refuse, so that the caller gets the error at once.
   */
  MessageDraft compose(S settings, ObjectNode fields);

  /**
   * Builds the part that asks a person whether the business may write to them. A channel that has a
   * {@code ReplyWindow} must supply it, with buttons that have the window's ids.
   */
  default Optional<JsonNode> interactionRequest(S settings) {
    return Optional.empty();
  }

  /** Returns a sentence that names the missing setting if the profile cannot send. */
  Optional<String> whyCannotSend(S settings);

  RateLimit rateLimit(S settings);

  /** Returns how much of the rate limit a part uses, if the provider does not count calls. */
  default int cost(JsonNode part) {
    return 1;
  }

  /** Returns the pause for a throttled recipient, if the provider names none. */
  default Duration recipientBackOff(int earlierRetries) {
    return Duration.ofSeconds((long) Math.pow(4, earlierRetries));
  }

  /** Makes one call to the provider and blocks until it ends. It does not retry. */
  SendOutcome send(Profile<S> profile, SendCall call);

  /**
   * Makes a harmless call after an outage, and returns the error if the provider is still down. A
   * channel that has no such call returns empty, and the oldest queued message is then the test.
   */
  default Optional<SendOutcome.Retry> probe(Profile<S> profile) {
    return Optional.empty();
  }

  /** Returns true if the provider may deliver this part after one that was sent later. */
  default boolean canBeOvertaken(JsonNode part) {
    return false;
  }

  /** Returns true if this refusal of an interaction request rules out another for a day. */
  default boolean forbidsAnotherRequest(ProviderError error) {
    return false;
  }

  /** Classifies a failure that a status reports after the provider accepted the message. */
  default SendOutcome classifyReportedError(ProviderError error) {
    return new SendOutcome.Failed(error);
  }

  /** Returns a part as its recipient would see it. */
  MessagePreview preview(JsonNode part);

  /** A profile's rate limit, in units of {@link #cost}, and its most concurrent calls. */
  record RateLimit(int perSecond, int maxConcurrent) {
    /** Allows enough concurrent calls to reach the rate if each call takes a second. */
    public static RateLimit ofCalls(int perSecond) {
      return new RateLimit(perSecond, Math.min(Math.max(perSecond, 16), 400));
    }
  }
}
