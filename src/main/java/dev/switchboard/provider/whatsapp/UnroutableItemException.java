package dev.switchboard.provider.whatsapp;

/** An item has no conversation and must be parked. The message tells the operator why. */
final class UnroutableItemException extends Exception {
  UnroutableItemException(String reason) {
    super(reason, null, false, false);
  }
}
