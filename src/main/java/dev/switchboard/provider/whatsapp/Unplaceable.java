package dev.switchboard.provider.whatsapp;

/** Says, in a sentence, why an item has to be parked. */
final class Unplaceable extends Exception {
  Unplaceable(String reason) {
    super(reason, null, false, false);
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
