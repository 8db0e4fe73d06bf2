package dev.switchboard.bus.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Text;
import java.util.HexFormat;

/** Places values in dotted paths. */
public final class PathSegments {
  private static final HexFormat HEX = HexFormat.of().withUpperCase().withPrefix("%");

  private PathSegments() {}

  /** Percent-encodes whatever could add a segment or a wildcard, or break a line. */
  public static String encode(String value) {
    StringBuilder segment = new StringBuilder(value.length());
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (".*#%|".indexOf(c) >= 0 || Character.isISOControl(c) || Text.isSpace(c)) {
        HEX.formatHex(segment, String.valueOf(c).getBytes(UTF_8));
      } else {
        segment.append(c);
      }
    }
    return segment.toString();
  }
}
