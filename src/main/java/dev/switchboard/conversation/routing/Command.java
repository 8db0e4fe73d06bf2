package dev.switchboard.conversation.routing;

import dev.switchboard.message.Text;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A slash command: its name, the next word, and what follows that. */
record Command(String name, String target, String words) {
  private static final int LONGEST_NAME = 32;

  /** Empty for plain text, and for a command that is meant for another bot. */
  static Optional<Command> parse(String text, @Nullable String botName) {
    if (!text.startsWith("/")) {
      return Optional.empty();
    }
    int nameEnd = skip(text, 1, false);
    String name = text.substring(1, nameEnd);
    int at = botName == null ? -1 : name.indexOf('@');
    if (at >= 0) {
      if (!name.substring(at + 1).equalsIgnoreCase(botName)) {
        return Optional.empty();
      }
      name = name.substring(0, at);
    }
    if (name.isEmpty()) {
      return Optional.empty();
    }
    int targetStart = skip(text, nameEnd, true);
    int targetEnd = skip(text, targetStart, false);
    return Optional.of(
        new Command(
            Text.cut(name.toLowerCase(Locale.ROOT), LONGEST_NAME),
            text.substring(targetStart, targetEnd),
            text.substring(skip(text, targetEnd, true))));
  }

  private static int skip(String text, int from, boolean spaces) {
    int at = from;
    while (at < text.length() && Text.isSpace(text.charAt(at)) == spaces) {
      at++;
    }
    return at;
  }
}
