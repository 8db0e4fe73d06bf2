package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/** Puts a parked part back into Meta's envelope, so that a retry reads it as a request. */
final class Wrap {
  private Wrap() {}

  static byte[] entry(byte[] entry) {
    return around("{\"entry\":[", entry, "]}");
  }

  /** The entry's other members are given as JSON, each with a comma behind it. */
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
