package dev.switchboard.provider.whatsapp;

/**
 * An item cannot be assigned to a conversation, and must be parked. The message tells the operator
 * why.
 */
final class UnroutableItemException extends Exception {
  UnroutableItemException(String reason) {
    super(reason, null, false, false);
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
