package dev.switchboard.provider.email.settings;

import dev.switchboard.platform.api.Check;

/** The checks that IMAP and SMTP settings share. */
final class Servers {
  private Servers() {}

  static String host(String typed) {
    String host = Check.required(typed, "host").strip();
    Check.that(
        host.matches("[\\p{L}\\d._-]{1,253}|[\\da-fA-F]{0,4}(?::[\\da-fA-F]{0,4}){2,7}"),
        "host",
        "must be a name or an address with no scheme or port, such as mail.example.com");
    return host;
  }

  static int port(int port) {
    Check.that(port >= 1 && port <= 65_535, "port", "must be 1 to 65535");
    return port;
  }

  static String oneLine(String text, String field) {
    Check.length(text, 320, field);
    Check.that(text.chars().noneMatch(Character::isISOControl), field, "must be one line");
    return text;
  }
}
