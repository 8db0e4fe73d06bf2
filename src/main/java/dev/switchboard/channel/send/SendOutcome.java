package dev.switchboard.channel.send;

import dev.switchboard.message.Identifier;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.http.SendResult;
import java.time.Duration;
import java.util.List;

/**
 * What one call to a provider means for the notification, as the channel classifies it. Users see
 * its error, which must contain no secret.
 */
public sealed interface SendOutcome {
  /**
   * The provider has accepted the message.
   *
   * @param messageIds the ids by which a reply may quote it; the first is the provider's own
   * @param aliases other identifiers that the provider gave for the conversation
   * @param sent true if it counts as sent now, and false if a later status will report that
   * @param moved whether the chat has moved to the alias, where message ids start again
   */
  record Accepted(List<String> messageIds, List<Identifier> aliases, boolean sent, boolean moved)
      implements SendOutcome {
    public Accepted(List<String> messageIds, List<Identifier> aliases, boolean sent) {
      this(messageIds, aliases, sent, false);
    }
  }

  /** The message was certainly not sent. A zero pause lets the queue choose the back-off. */
  record Retry(Cause cause, Duration pause, ProviderError error) implements SendOutcome {}

  /** The provider has refused this message permanently. */
  record Failed(ProviderError error) implements SendOutcome {}

  /** The provider has refused the profile's credentials or account, so every send would fail. */
  record Stopped(ProviderError error) implements SendOutcome {}

  /** The recipient's reply window is closed. */
  record WindowClosed(ProviderError error) implements SendOutcome {}

  /** The message may have been sent, so a retry could deliver it twice. */
  record Unknown(ProviderError error) implements SendOutcome {}

  enum Cause {
    /** The provider cannot be reached, or asks the whole profile to slow down. */
    PROFILE,
    /** The provider limits the rate of messages to this recipient. */
    RECIPIENT,
    /** The failure is transient, and worth a few more attempts. */
    TRANSIENT
  }

  /** Classifies an answer that has no error code of the provider's own. */
  static SendOutcome ofBareStatus(int status, Duration retryAfter, ProviderError error) {
    // After an unreadable success or a gateway timeout, the message may have been sent.
    if (status / 100 == 2 || status == 504) {
      return new Unknown(error);
    }
    if (status >= 500 || status == 408) {
      return new Retry(Cause.TRANSIENT, retryAfter, error);
    }
    return status == 401 ? new Stopped(error) : new Failed(error);
  }

  static SendOutcome unanswered(SendResult.Unanswered call) {
    ProviderError error = new ProviderError(null, call.reason(), null);
    return switch (call.progress()) {
      case NO_CONNECTION -> new Retry(Cause.PROFILE, Duration.ZERO, error);
      case PART_OF_REQUEST -> new Retry(Cause.TRANSIENT, Duration.ZERO, error);
      case WHOLE_REQUEST -> new Unknown(error);
    };
  }
}
