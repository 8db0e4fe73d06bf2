package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Text;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** Turns bytes into text. The label is taken as a hint, because it is often missing or wrong. */
public final class Charsets {
  private static final char REPLACEMENT = 0xFFFD;
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final char ESCAPE = 0x1B;
  private static final int SAMPLE = 16 * 1024;

  private Charsets() {}

  public static String decode(byte[] bytes, @Nullable String label) {
    String text = read(bytes, label);
    return Text.clean(text.indexOf(BYTE_ORDER_MARK) == 0 ? text.substring(1) : text);
  }

  private static String read(byte[] bytes, @Nullable String label) {
    String bare = CharsetLabels.bare(label);
    Charset wide = wide(bytes, bare);
    if (wide != null) {
      return new String(bytes, wide);
    }
    String utf8 = new String(bytes, UTF_8);
    if (utf8.length() == bytes.length && utf8.indexOf(REPLACEMENT) < 0) {
      return sevenBit(bytes, utf8, bare);
    }
    Charset labelled = isWide(bare) ? null : CharsetLabels.resolve(label);
    // Valid UTF-8 can hold replacement characters of its own.
    long broken =
        faults(utf8) == 0 || Arrays.equals(utf8.getBytes(UTF_8), bytes) ? 0 : faults(utf8);
    if (broken == 0 && !couldBeDoubleByte(utf8, labelled)) {
      return utf8;
    }
    String asLabelled =
        labelled == null || labelled.equals(UTF_8) ? null : new String(bytes, labelled);
    if (asLabelled != null && faults(asLabelled) == 0) {
      // Any bytes pass as Western, which is the label of programs that know no other.
      return CharsetLabels.WESTERN.equals(labelled) && isInWholeWords(bytes)
          ? new String(bytes, guess(bytes))
          : asLabelled;
    }
    if (broken * 4 <= nonAscii(utf8) || (UTF_8.equals(labelled) && broken * 2 <= nonAscii(utf8))) {
      return utf8;
    }
    if (asLabelled != null && faults(asLabelled) * 4 <= nonAscii(asLabelled)) {
      return asLabelled;
    }
    return new String(bytes, guess(bytes));
  }

  /** A few Chinese or Korean characters can be valid two-byte UTF-8 by chance. */
  private static boolean couldBeDoubleByte(String utf8, @Nullable Charset labelled) {
    return labelled != null
        && !labelled.equals(UTF_8)
        && labelled.canEncode()
        && labelled.newEncoder().maxBytesPerChar() > 1
        && nonAscii(utf8) < 8
        && utf8.chars().allMatch(c -> c < 0x800);
  }

  private static String sevenBit(byte[] bytes, String ascii, String bare) {
    if (bare.endsWith("utf7")) {
      return Utf7.decode(bytes);
    }
    if (ascii.indexOf(ESCAPE) >= 0 || bare.startsWith("iso2022")) {
      if (bare.equals("iso2022kr") || ascii.contains(ESCAPE + "$)C")) {
        return new String(bytes, Charset.forName("ISO-2022-KR"));
      }
      if (ascii.contains(ESCAPE + "$)")) {
        return new String(bytes, Charset.forName("ISO-2022-CN"));
      }
      if (ascii.contains(ESCAPE + "$") || bare.startsWith("iso2022jp")) {
        String standard = new String(bytes, Charset.forName("ISO-2022-JP-2"));
        // Windows adds circled digits and other signs to the standard's table.
        return faults(standard) == 0
            ? standard
            : new String(bytes, Charset.forName("x-windows-iso2022jp"));
      }
    }
    return ascii;
  }

  private static boolean isWide(String bare) {
    return bare.startsWith("utf16") || bare.startsWith("utf32") || bare.equals("unicode");
  }

  private static @Nullable Charset wide(byte[] bytes, String bare) {
    String start = new String(bytes, 0, Math.min(bytes.length, 2), ISO_8859_1);
    if (bare.startsWith("utf32") && bytes.length % 4 == 0) {
      return Charset.forName(bare.endsWith("le") ? "UTF-32LE" : "UTF-32");
    }
    if (start.equals("þÿ") || start.equals("ÿþ")) {
      return UTF_16;
    }
    if (!isWide(bare)) {
      return null;
    }
    int[] zeros = new int[2];
    for (int i = 0; i < Math.min(bytes.length, SAMPLE); i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (zeros[0] + zeros[1] == 0 && faults(new String(bytes, UTF_8)) == 0) {
      return null;
    }
    return bare.endsWith("le") || (!bare.endsWith("be") && zeros[1] > zeros[0])
        ? UTF_16LE
        : UTF_16BE;
  }

  /** Accents stand alone among ASCII letters; other scripts come in runs, and can be detected. */
  private static Charset guess(byte[] bytes) {
    int length = Math.min(bytes.length, SAMPLE);
    int high = 0;
    int inRuns = 0;
    for (int i = 1; i < length; i++) {
      high += bytes[i] < 0 ? 1 : 0;
      inRuns += bytes[i] < 0 && bytes[i - 1] < 0 ? 1 : 0;
    }
    if (high < 8 || inRuns * 2 < high) {
      return CharsetLabels.WESTERN;
    }
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes, 0, length);
    detector.dataEnd();
    String name = detector.getDetectedCharset();
    // The two share their small letters, and the detector favours the one that mail hardly uses.
    Charset detected = CharsetLabels.resolve("MACCYRILLIC".equals(name) ? "windows-1251" : name);
    return detected == null ? CharsetLabels.WESTERN : detected;
  }

  /**
   * Whether most high bytes follow a different one, as in no Western language and no ruled line.
   */
  private static boolean isInWholeWords(byte[] bytes) {
    int high = 0;
    int inWords = 0;
    for (int i = 1; i < Math.min(bytes.length, SAMPLE); i++) {
      high += bytes[i] < 0 ? 1 : 0;
      inWords += bytes[i] < 0 && bytes[i - 1] < 0 && bytes[i] != bytes[i - 1] ? 1 : 0;
    }
    return high >= 16 && inWords * 3 >= high * 2;
  }

  private static long faults(String text) {
    return text.indexOf(REPLACEMENT) < 0 ? 0 : text.chars().filter(c -> c == REPLACEMENT).count();
  }

  private static long nonAscii(String text) {
    return text.chars().filter(c -> c > 127).count();
  }
}
