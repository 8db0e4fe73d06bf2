package dev.switchboard.provider.email.mime;

import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Maps a charset label to the charset that mail programs mean by it, which is often a superset. */
final class CharsetLabels {
  static final Charset WESTERN = Charset.forName("windows-1252");

  private CharsetLabels() {}

  /** Lower-cases a label, and drops punctuation, an {@code x-} prefix and a language suffix. */
  static String normalize(@Nullable String label) {
    String name = label == null ? "" : label.toLowerCase(Locale.ROOT).strip();
    StringBuilder key = new StringBuilder();
    for (int i = name.startsWith("x-") ? 2 : 0; i < name.length() && name.charAt(i) != '*'; i++) {
      if (Character.isLetterOrDigit(name.charAt(i))) {
        key.append(name.charAt(i));
      }
    }
    return key.toString();
  }

  /** Returns null if the label is unknown, or says nothing about bytes above 127. */
  static @Nullable Charset resolve(@Nullable String label) {
    if (label == null || label.length() > 64) {
      return null;
    }
    String key = normalize(label);
    String name =
        switch (key) {
          case "", "ascii", "usascii", "ansix341968", "default", "unknown", "unknown8bit" -> null;
          case "utf8", "utf8mb4", "unicode11utf8" -> "UTF-8";
          case "iso88591", "latin1", "l1", "ansi" -> "windows-1252";
          case "iso88599", "latin5" -> "windows-1254";
          case "iso88598i", "iso88598e" -> "ISO-8859-8";
          case "iso88596i", "iso88596e" -> "ISO-8859-6";
          case "tis620", "iso885911", "windows874", "cp874" -> "x-windows-874";
          case "ksc56011987", "ksc5601", "euckr", "cp949", "uhc", "windows949" -> "x-windows-949";
          case "gb2312", "gb231280", "gbk", "cp936", "euccn", "windows936" -> "GB18030";
          case "shiftjis", "sjis", "cp932", "ms932", "mskanji" -> "windows-31j";
          case "big5", "cp950" -> "x-windows-950";
          case "macintosh", "mac", "macroman" -> "x-MacRoman";
          case "maccyrillic" -> "x-MacCyrillic";
          case "macce", "maccentraleurope" -> "x-MacCentralEurope";
          default -> standardName(key, label.strip());
        };
    try {
      return name == null ? null : Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }

  private static String standardName(String key, String label) {
    if (key.startsWith("iso8859")) {
      return "ISO-8859-" + key.substring("iso8859".length());
    }
    if (key.matches("(?:windows|win|cp|mscp)125\\d")) {
      return "windows-" + key.substring(key.length() - 4);
    }
    return switch (key) {
      case "koi8r", "koi8" -> "KOI8-R";
      case "koi8u", "koi8ru" -> "KOI8-U";
      case "eucjp" -> "EUC-JP";
      default -> label;
    };
  }
}
