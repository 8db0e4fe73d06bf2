package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/** Wraps a parked part in Meta's envelope again, so that a retry can parse it like any request. */
final class Envelopes {
  private Envelopes() {}

  static byte[] entry(byte[] entry) {
    return around("{\"entry\":[", entry, "]}");
  }

  /** Wraps a change. The entry's other members are given as JSON text, each followed by a comma. */
  static byte[] change(byte[] change, String entryMembers) {
    return entry(around("{" + entryMembers + "\"changes\":[", change, "]}"));
  }

  static byte[] around(String before, byte[] part, String after) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    body.writeBytes(before.getBytes(UTF_8));
    body.writeBytes(part);
    body.writeBytes(after.getBytes(UTF_8));
    return body.toByteArray();
  }
}
