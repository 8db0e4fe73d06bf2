package dev.switchboard.message;

import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Identifies one call of a notification. A provider stores it as text and returns it with each
 * status.
 *
 * @param resends how often this part had been refused and set back to be sent again
 * @param to the recipient, because a status may name the person by an identifier that is not yet
 *     known
 */
public record SendReference(UUID notification, int part, int resends, String to) {
  private static final Pattern FORM =
      Pattern.compile(
          "(\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12})/(\\d{1,6})/(\\d{1,6})/(.{1,256})");

  /** The result is empty for text that another program attached to its own message. */
  public static Optional<SendReference> parse(@Nullable String text) {
    Matcher form = FORM.matcher(text == null ? "" : text);
    return form.matches()
        ? Optional.of(
            new SendReference(
                UUID.fromString(form.group(1)),
                Integer.parseInt(form.group(2)),
                Integer.parseInt(form.group(3)),
                form.group(4)))
        : Optional.empty();
  }

  /** For a call that goes to another of the person's identifiers. */
  public SendReference sentTo(String address) {
    return new SendReference(notification, part, resends, address);
  }

  public String text() {
    return notification + "/" + part + "/" + resends + "/" + to;
  }
}
