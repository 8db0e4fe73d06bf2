package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.binary.Base64;

/** Decodes RFC 2047 words. mime4j's decoder trusts the label and knows too few charset names. */
final class EncodedWords {
  private static final Pattern WORD =
      Pattern.compile("=\\?([^?\\s]{0,64}+)\\?([bBqQ])\\?([^?]*+(?:\\?(?!=)[^?]*+){0,8}+)\\?=");

  private EncodedWords() {}

  static String decode(String value) {
    return value.contains("=?") ? decode(value, text -> text, text -> text) : value;
  }

  /** Applies one function to the text between encoded words, and another to the decoded text. */
  static String decode(String value, UnaryOperator<String> between, UnaryOperator<String> decoded) {
    StringBuilder text = new StringBuilder();
    // Senders split a character across two words, so adjacent words are decoded together.
    ByteArrayOutputStream run = new ByteArrayOutputStream();
    String label = null;
    int done = 0;
    for (Matcher word = WORD.matcher(value); word.find(); done = word.end()) {
      String gap = value.substring(done, word.start());
      boolean adjacent = label != null && gap.isBlank();
      if (!adjacent || !word.group(1).equalsIgnoreCase(label)) {
        text.append(decoded.apply(Charsets.decode(run.toByteArray(), label)));
        text.append(adjacent ? "" : between.apply(gap));
        run.reset();
      }
      label = word.group(1);
      run.writeBytes(
          word.group(2).equalsIgnoreCase("b")
              ? Base64.decodeBase64(word.group(3))
              : unescape(word.group(3).replace('_', ' ').getBytes(UTF_8), '='));
    }
    text.append(decoded.apply(Charsets.decode(run.toByteArray(), label)));
    return text.append(between.apply(value.substring(done))).toString();
  }

  /** Reads {@code =E9} or {@code %E9} as a byte, and leaves a malformed escape as it is. */
  static byte[] unescape(byte[] escaped, char prefix) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(escaped.length);
    int at = 0;
    while (at < escaped.length) {
      int value =
          escaped[at] == prefix && at + 2 < escaped.length
              ? Character.digit(escaped[at + 1], 16) << 4 | Character.digit(escaped[at + 2], 16)
              : -1;
      bytes.write(value < 0 ? escaped[at] : value);
      at += value < 0 ? 1 : 3;
    }
    return bytes.toByteArray();
  }
}
