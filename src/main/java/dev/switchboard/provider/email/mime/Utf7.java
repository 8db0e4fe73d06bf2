package dev.switchboard.provider.email.mime;

/** UTF-7 (RFC 2152), which Exchange still uses for bounces and the JDK lacks. */
final class Utf7 {
  private static final String ALPHABET =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

  private Utf7() {}

  static String decode(byte[] bytes) {
    StringBuilder text = new StringBuilder(bytes.length);
    int at = 0;
    while (at < bytes.length) {
      byte next = bytes[at++];
      if (next != '+') {
        text.append((char) next);
        continue;
      }
      int start = at;
      int bits = 0;
      int held = 0;
      for (int value; at < bytes.length && (value = ALPHABET.indexOf(bytes[at])) >= 0; at++) {
        bits = bits << 6 | value;
        held += 6;
        if (held >= 16) {
          held -= 16;
          text.append((char) (bits >> held));
        }
      }
      if (at == start) {
        text.append('+');
      }
      if (at < bytes.length && bytes[at] == '-') {
        at++;
      }
    }
    return text.toString();
  }
}
