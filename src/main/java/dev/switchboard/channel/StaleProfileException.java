package dev.switchboard.channel;

/** A profile changed after the request was read under it. Nothing was stored; read it again. */
public final class StaleProfileException extends RuntimeException {
  public StaleProfileException() {
    super("A profile changed while the request was being read", null, false, false);
  }
}
