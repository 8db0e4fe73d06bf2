package dev.switchboard.channel;

/** A profile has changed since the items were parsed. Nothing was stored, so parse again. */
public final class StaleProfileException extends RuntimeException {
  public StaleProfileException() {
    super("A profile changed while the request was being read", null, false, false);
  }
}
