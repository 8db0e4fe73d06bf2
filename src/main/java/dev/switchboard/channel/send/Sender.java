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

/** How a channel sends. One bean of this type is all that the queue needs of it. */
public interface Sender<S extends ProfileSettings> {
  ProfileType<S> type();

  /** The channel's name under a notification's {@code platforms}. */
  String platform();

  /** The platform's field that names the profile. */
  String profileField();

  /** How a value is escaped in a field, or in a member of one, such as {@code media.caption}. */
  Escaping escaping(String field, JsonNode platform);

  /** Checks the platform's own fields. What the provider would refuse is a {@link Problem}. */
  MessageDraft compose(S settings, ObjectNode fields);

  /** Whether a conversation is a thread: named by a sessionuuid, and always with a stubsession. */
  default boolean hasThreads() {
    return false;
  }

  /** The message that asks for leave to write outside the reply window, where there is one. */
  default Optional<JsonNode> interactionRequest(S settings) {
    return Optional.empty();
  }

  /** Why the profile cannot send, as a sentence that names the missing field. */
  Optional<String> whyUnable(S settings);

  Pace pace(S settings);

  /**
   * Returns how much of the profile's rate a part uses, for a provider that does not count calls.
   */
  default int cost(JsonNode part) {
    return 1;
  }

  /**
   * Returns how long to wait when the provider throttles one recipient and does not say how long.
   */
  default Duration recipientBackOff(int earlierRetries) {
    return Duration.ofSeconds((long) Math.pow(4, earlierRetries));
  }

  /** Makes one call, and blocks until it is over. */
  SendOutcome send(Profile<S> profile, SendCall call);

  /** What a failure means that the provider reports after it has accepted the message. */
  default SendOutcome reported(ProviderError error) {
    return new SendOutcome.Failed(error);
  }

  /** A part as its reader would see it. */
  MessagePreview show(JsonNode part);

  record Pace(int perSecond, int atOnce) {
    /** For an HTTP API: room for calls that each take a second. */
    public static Pace ofCalls(int perSecond) {
      return new Pace(perSecond, Math.min(Math.max(perSecond, 16), 400));
    }
  }
}
