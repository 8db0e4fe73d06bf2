package dev.switchboard.channel;

import dev.switchboard.platform.api.Check;
import java.text.Normalizer;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads phone numbers as people type or paste them. */
public final class PhoneNumbers {
  private static final Pattern PUNCTUATION = Pattern.compile("[\\s\\p{Z}\\p{Pd}\\p{Cf}().]");

  /** "+27 (0)82" shows the trunk prefix, which is not dialled from abroad. */
  private static final Pattern TRUNK_PREFIX = Pattern.compile("(?<=\\d)\\s?\\(0\\)");

  private PhoneNumbers() {}

  /**
   * Returns the digits of an international number, starting with its country code. The result is
   * empty for text that is not meant as a number. A faulty number is refused as the field {@code
   * peer}.
   */
  public static Optional<String> digits(String typed) {
    String normalized = Normalizer.normalize(typed, Normalizer.Form.NFKC);
    String compact =
        PUNCTUATION.matcher(TRUNK_PREFIX.matcher(normalized).replaceFirst("")).replaceAll("");
    if (!compact.matches("\\+?\\d+")) {
      Check.that(
          !compact.startsWith("+"),
          "peer",
          "must have only digits after the +, such as +27820000001");
      return Optional.empty();
    }
    String digits = compact.replaceFirst("^(\\+|00)", "");
    Check.that(
        !digits.isEmpty() && !digits.startsWith("0"),
        "peer",
        "looks like a national number; start it with the country code, such as +27 82 000 0001");
    return Optional.of(digits);
  }
}
