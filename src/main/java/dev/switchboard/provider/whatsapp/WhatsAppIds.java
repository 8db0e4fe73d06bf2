package dev.switchboard.provider.whatsapp;

import dev.switchboard.message.Identifier;
import dev.switchboard.platform.api.Check;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Phone numbers, user ids and group ids. Whatever is not a phone number is opaque. */
final class WhatsAppIds {
  /** Brazilian mobiles gained a ninth digit. Landlines, which start with 2 to 5, never have it. */
  private static final Pattern BRAZIL = Pattern.compile("(55\\d\\d)9([6-9]\\d{7})");

  private static final Pattern MEXICO = Pattern.compile("(52)1(\\d{10})");
  private static final Pattern ARGENTINA = Pattern.compile("(54)9(\\d{10})");
  private static final Pattern PUNCTUATION = Pattern.compile("[\\s\\p{Z}\\p{Pd}\\p{Cf}().]");

  private WhatsAppIds() {}

  /** An id as Meta wrote it. */
  static Identifier of(String id) {
    String bare = id.startsWith("+") ? id.substring(1) : id;
    if (bare.startsWith("5")) {
      for (Pattern longForm : List.of(BRAZIL, MEXICO, ARGENTINA)) {
        Matcher match = longForm.matcher(bare);
        if (match.matches()) {
          return new Identifier(id, match.group(1) + match.group(2));
        }
      }
    }
    return new Identifier(id, bare);
  }

  /** An id as a person typed or pasted it. */
  static Identifier typed(String typed) {
    Check.length(typed, Limits.ID, "peer");
    // "+27 (0)82" shows the trunk prefix, which is not dialled from abroad.
    String compact =
        PUNCTUATION
            .matcher(
                Normalizer.normalize(typed, Normalizer.Form.NFKC)
                    .replaceFirst("(?<=\\d)\\s?\\(0\\)", ""))
            .replaceAll("");
    if (!compact.matches("\\+?\\d+")) {
      Check.that(
          !compact.startsWith("+"),
          "peer",
          "must have only digits after the +, such as +27820000001");
      return of(typed.strip());
    }
    String digits = compact.replaceFirst("^(\\+|00)", "");
    Check.that(
        !digits.isEmpty() && !digits.startsWith("0"),
        "peer",
        "looks like a national number; start it with the country code, such as +27 82 000 0001");
    return of(digits);
  }
}
