package dev.switchboard.faults;

/** What a provider's stand-in does to the calls that reach it. */
enum Weather {
  CALM,
  /** It refuses every call with its own error for an outage. */
  OUTAGE,
  /** A gateway answers 5xx, after passing half of the messages on. */
  BARE_5XX,
  /** The connection breaks in place of the answer, after half of the messages were taken. */
  CUT,
  /** It refuses the account: Meta in a status, Telegram with 401, the mail server with a quota. */
  ACCOUNT,
  /** It asks for a slower rate. */
  THROTTLE
}
