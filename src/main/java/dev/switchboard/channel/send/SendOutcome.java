package dev.switchboard.channel.send;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.http.SendResult;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one call to a provider means for the notification. A channel gets a refusal's outcome from
 * its {@link Fault}. Users see the error, which must contain no secret.
 */
public sealed interface SendOutcome {
  /**
   * The provider has accepted the message.
   *
   * @param messageIds the ids by which a reply may quote it; the first is the provider's own
   * @param aliases other identifiers that the provider gave for the conversation
   * @param sent true if it counts as sent now, and false if a later status will report that
   * @param moved whether the chat has moved to the alias, where message ids start again
   * @param deferred what is still owed to recipients of a copy, whom the provider has put off
   */
  record Accepted(
      List<String> messageIds,
      List<Identifier> aliases,
      boolean sent,
      boolean moved,
      @Nullable DeferredCopy deferred)
      implements SendOutcome {
    public Accepted(List<String> messageIds, List<Identifier> aliases, boolean sent) {
      this(messageIds, aliases, sent, false, null);
    }
  }

  /** The message was certainly not sent. A zero pause lets the queue choose the back-off. */
  record Retry(Cause cause, Duration pause, ProviderError error) implements SendOutcome {}

  /** The provider has refused this message or its recipient permanently. */
  record Failed(ProviderError error) implements SendOutcome {}

  /** The recipient's reply window is closed. */
  record WindowClosed(ProviderError error) implements SendOutcome {}

  /** The message may have been sent, so a retry could deliver it twice. */
  record Unknown(ProviderError error) implements SendOutcome {}

  /** A part that the queue sends later, without holding up the conversation. */
  record DeferredCopy(String to, JsonNode part) {}

  /** The causes of a retry, from the narrowest to the most serious. See {@link Fault}. */
  enum Cause {
    TRANSIENT,
    RECIPIENT,
    RATE,
    PROVIDER,
    ACCOUNT;

    public boolean pausesProfile() {
      return compareTo(RATE) >= 0;
    }
  }

  static SendOutcome unanswered(SendResult.Unanswered call) {
    Fault fault =
        switch (call.progress()) {
          case NO_CONNECTION -> Fault.PROVIDER;
          case PART_OF_REQUEST -> Fault.MESSAGE_FOR_NOW;
          case WHOLE_REQUEST -> Fault.UNKNOWN;
        };
    return fault.outcome(new ProviderError(null, call.reason(), null));
  }

  /** Returns the provider's fault if this outcome shows that it is down or does not answer. */
  default Optional<Retry> outage() {
    if (this instanceof Unknown unknown) {
      return Optional.of(new Retry(Cause.PROVIDER, Duration.ZERO, unknown.error()));
    }
    return this instanceof Retry retry && retry.cause() == Cause.PROVIDER
        ? Optional.of(retry)
        : Optional.empty();
  }
}
