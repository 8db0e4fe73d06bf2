package dev.switchboard.channel.send;

import dev.switchboard.message.Identifier;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.http.SendResult;
import java.time.Duration;
import java.util.List;

/** What came of a call. Every error is in plain words, and free of secrets. */
public sealed interface SendOutcome {
  /**
   * The provider has it.
   *
   * @param messageIds what replies may quote; the first is the provider's own
   * @param aliases other identifiers that the provider gave for the conversation
   * @param sent false if a status is still to tell that it left
   * @param moved whether the chat has moved to the alias, where message ids start again
   */
  record Accepted(List<String> messageIds, List<Identifier> aliases, boolean sent, boolean moved)
      implements SendOutcome {
    public Accepted(List<String> messageIds, List<Identifier> aliases, boolean sent) {
      this(messageIds, aliases, sent, false);
    }
  }

  /** It was certainly not sent, and may be later: after at least {@code pause}. */
  record Retry(Cause cause, Duration pause, ProviderError error) implements SendOutcome {}

  /** It would be refused again. */
  record Failed(ProviderError error) implements SendOutcome {}

  /** It failed for the profile's credentials or account, as the next one would. */
  record Stopped(ProviderError error) implements SendOutcome {}

  /** The provider takes only templates for this person now. */
  record WindowClosed(ProviderError error) implements SendOutcome {}

  /** It may have been sent. */
  record Unknown(ProviderError error) implements SendOutcome {}

  enum Cause {
    /** The provider cannot be reached, or asks the whole profile to slow down. */
    PROFILE,
    /** This recipient must wait. */
    RECIPIENT,
    /** A fault that is worth a few more attempts. */
    PASSING
  }

  static SendOutcome ofBareStatus(int status, Duration retryAfter, ProviderError error) {
    // A success that cannot be read, or a gateway that gave up waiting, leaves it open.
    if (status / 100 == 2 || status == 504) {
      return new Unknown(error);
    }
    if (status >= 500 || status == 408) {
      return new Retry(Cause.PASSING, retryAfter, error);
    }
    return status == 401 ? new Stopped(error) : new Failed(error);
  }

  static SendOutcome unanswered(SendResult.Unanswered call) {
    ProviderError error = new ProviderError(null, call.reason(), null);
    return switch (call.reach()) {
      case NO_CONNECTION -> new Retry(Cause.PROFILE, Duration.ZERO, error);
      case PART_OF_REQUEST -> new Retry(Cause.PASSING, Duration.ZERO, error);
      case WHOLE_REQUEST -> new Unknown(error);
    };
  }
}
