package dev.switchboard.channel.send;

import dev.switchboard.channel.send.SendOutcome.Cause;
import dev.switchboard.message.ProviderError;
import java.time.Duration;

/** Whose fault a refusal is. Each provider has one table that maps its errors to these. */
public enum Fault {
  /** This message can never be sent. */
  MESSAGE,
  /** This message failed for no clear reason, and is worth a few more attempts. */
  MESSAGE_FOR_NOW,
  /** This recipient cannot be reached. */
  RECIPIENT,
  /** This recipient's messages must wait. */
  RECIPIENT_FOR_NOW,
  /** This recipient's reply window is closed. */
  WINDOW,
  /** The account sends too fast. */
  RATE,
  /** The account's credentials, payment, quota or standing keep it from sending. */
  ACCOUNT,
  /** The provider is down, and has certainly not taken the message. */
  PROVIDER,
  /** Nothing shows whether the provider has taken the message. */
  UNKNOWN;

  public SendOutcome outcome(ProviderError error) {
    return outcome(error, Duration.ZERO);
  }

  /** The pause is the time that the provider has asked for, or zero. */
  public SendOutcome outcome(ProviderError error, Duration pause) {
    return switch (this) {
      case MESSAGE, RECIPIENT -> new SendOutcome.Failed(error);
      case MESSAGE_FOR_NOW -> new SendOutcome.Retry(Cause.TRANSIENT, pause, error);
      case RECIPIENT_FOR_NOW -> new SendOutcome.Retry(Cause.RECIPIENT, pause, error);
      case WINDOW -> new SendOutcome.WindowClosed(error);
      case RATE -> new SendOutcome.Retry(Cause.RATE, pause, error);
      case ACCOUNT -> new SendOutcome.Retry(Cause.ACCOUNT, pause, error);
      case PROVIDER -> new SendOutcome.Retry(Cause.PROVIDER, pause, error);
      case UNKNOWN -> new SendOutcome.Unknown(error);
    };
  }

  /** Classifies an answer with no error code of the provider's own, such as a gateway's. */
  public static Fault ofBareStatus(int status) {
    // A gateway may have passed the call on, and lost only the answer.
    if (status / 100 == 2 || status >= 500) {
      return UNKNOWN;
    }
    return switch (status) {
      case 408 -> MESSAGE_FOR_NOW;
      case 429 -> RATE;
      // The credentials or the address are wrong, or a proxy blocks the calls.
      case 301, 302, 303, 307, 308, 401, 402, 403, 404, 405, 407 -> ACCOUNT;
      default -> MESSAGE;
    };
  }
}
