package dev.switchboard.provider.email.settings;

/** The patterns and error texts that the IMAP and SMTP settings share. */
final class ServerRules {
  static final String HOST = "[\\p{L}\\d._-]{1,253}|[\\da-fA-F]{0,4}(?::[\\da-fA-F]{0,4}){2,7}";
  static final String BAD_HOST =
      "must be a name or an address with no scheme or port, such as mail.example.com";
  static final String ONE_LINE = "\\P{Cc}*";
  static final String NOT_ONE_LINE = "must be one line";
  static final String OUT_OF_RANGE = "must be {min} to {max}";

  private ServerRules() {}
}
