package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Text;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** Decodes text. The charset label is only a hint, because it is often missing or wrong. */
public final class Charsets {
  private static final char REPLACEMENT = 0xFFFD;
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final char ESCAPE = 0x1B;
  private static final int SAMPLE_BYTES = 16 * 1024;
  private static final Pattern UTF7_RUN = Pattern.compile("\\+([A-Za-z0-9+/]*+)-?");

  private Charsets() {}

  public static String decode(byte[] bytes, @Nullable String label) {
    String text = read(bytes, label);
    return Text.clean(text.indexOf(BYTE_ORDER_MARK) == 0 ? text.substring(1) : text);
  }

  private static String read(byte[] bytes, @Nullable String label) {
    String labelKey = CharsetLabels.normalize(label);
    Charset wide = wideCharset(bytes, labelKey);
    if (wide != null) {
      return new String(bytes, wide);
    }
    String utf8 = new String(bytes, UTF_8);
    if (utf8.length() == bytes.length && utf8.indexOf(REPLACEMENT) < 0) {
      return decodeSevenBit(bytes, utf8, labelKey);
    }
    Charset labelled = isWide(labelKey) ? null : CharsetLabels.resolve(label);
    // Valid UTF-8 can hold replacement characters of its own.
    long replaced = undecodable(utf8);
    long broken = replaced == 0 || Arrays.equals(utf8.getBytes(UTF_8), bytes) ? 0 : replaced;
    if (broken == 0 && !couldBeDoubleByte(utf8, labelled)) {
      return utf8;
    }
    String asLabelled =
        labelled == null || labelled.equals(UTF_8) ? null : new String(bytes, labelled);
    if (asLabelled != null && undecodable(asLabelled) == 0) {
      // Any bytes decode as Western, and programs that know no other label use it for everything.
      return CharsetLabels.WESTERN.equals(labelled) && looksNonWestern(bytes)
          ? new String(bytes, guess(bytes))
          : asLabelled;
    }
    // No charset fits exactly, so accept one in which few characters are damaged.
    if (broken * 4 <= nonAscii(utf8) || (UTF_8.equals(labelled) && broken * 2 <= nonAscii(utf8))) {
      return utf8;
    }
    if (asLabelled != null && undecodable(asLabelled) * 4 <= nonAscii(asLabelled)) {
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

  private static String decodeSevenBit(byte[] bytes, String ascii, String labelKey) {
    if (labelKey.endsWith("utf7")) {
      return UTF7_RUN
          .matcher(ascii)
          .replaceAll(run -> Matcher.quoteReplacement(decodeUtf7(run.group(1))));
    }
    if (ascii.indexOf(ESCAPE) >= 0 || labelKey.startsWith("iso2022")) {
      if (labelKey.equals("iso2022kr") || ascii.contains(ESCAPE + "$)C")) {
        return new String(bytes, Charset.forName("ISO-2022-KR"));
      }
      if (ascii.contains(ESCAPE + "$)")) {
        return new String(bytes, Charset.forName("ISO-2022-CN"));
      }
      if (ascii.contains(ESCAPE + "$") || labelKey.startsWith("iso2022jp")) {
        String standard = new String(bytes, Charset.forName("ISO-2022-JP-2"));
        // Windows adds circled digits and other signs to the standard's table.
        return undecodable(standard) == 0
            ? standard
            : new String(bytes, Charset.forName("x-windows-iso2022jp"));
      }
    }
    return ascii;
  }

  /** Decodes one run of UTF-7, which Exchange still uses for bounces and the JDK lacks. */
  private static String decodeUtf7(String run) {
    // The JDK's decoder refuses a last group of one character, which holds no whole byte.
    String base64 = run.length() % 4 == 1 ? run.substring(0, run.length() - 1) : run;
    return run.isEmpty()
        ? "+"
        : ByteBuffer.wrap(Base64.getDecoder().decode(base64)).asCharBuffer().toString();
  }

  private static boolean isWide(String labelKey) {
    return labelKey.startsWith("utf16")
        || labelKey.startsWith("utf32")
        || labelKey.equals("unicode");
  }

  /** Returns the UTF-16 or UTF-32 charset that the bytes are in, or null if they are in neither. */
  private static @Nullable Charset wideCharset(byte[] bytes, String labelKey) {
    String start = new String(bytes, 0, Math.min(bytes.length, 2), ISO_8859_1);
    if (labelKey.startsWith("utf32") && bytes.length % 4 == 0) {
      return Charset.forName(labelKey.endsWith("le") ? "UTF-32LE" : "UTF-32");
    }
    if (start.equals("þÿ") || start.equals("ÿþ")) {
      return UTF_16;
    }
    if (!isWide(labelKey)) {
      return null;
    }
    int[] zeros = new int[2];
    for (int i = 0; i < Math.min(bytes.length, SAMPLE_BYTES); i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (zeros[0] + zeros[1] == 0 && undecodable(new String(bytes, UTF_8)) == 0) {
      return null;
    }
    return labelKey.endsWith("le") || (!labelKey.endsWith("be") && zeros[1] > zeros[0])
        ? UTF_16LE
        : UTF_16BE;
  }

  /** Western accents stand alone among ASCII letters. Other scripts go to the detector. */
  private static Charset guess(byte[] bytes) {
    long high = count(bytes, i -> bytes[i] < 0);
    long inRuns = count(bytes, i -> bytes[i] < 0 && bytes[i - 1] < 0);
    if (high < 8 || inRuns * 2 < high) {
      return CharsetLabels.WESTERN;
    }
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes, 0, Math.min(bytes.length, SAMPLE_BYTES));
    detector.dataEnd();
    String name = detector.getDetectedCharset();
    // Mac and Windows Cyrillic share their lower-case letters, and mail hardly uses Mac's.
    Charset detected = CharsetLabels.resolve("MACCYRILLIC".equals(name) ? "windows-1251" : name);
    return detected == null ? CharsetLabels.WESTERN : detected;
  }

  /** Western text seldom has two different high bytes in a row, but other scripts mostly do. */
  private static boolean looksNonWestern(byte[] bytes) {
    long high = count(bytes, i -> bytes[i] < 0);
    long inWords = count(bytes, i -> bytes[i] < 0 && bytes[i - 1] < 0 && bytes[i] != bytes[i - 1]);
    return high >= 16 && inWords * 3 >= high * 2;
  }

  /** Counts the matching indexes of the sample, from 1 so that each has a byte before it. */
  private static long count(byte[] bytes, IntPredicate index) {
    return IntStream.range(1, Math.min(bytes.length, SAMPLE_BYTES)).filter(index).count();
  }

  private static long undecodable(String text) {
    return text.indexOf(REPLACEMENT) < 0 ? 0 : text.chars().filter(c -> c == REPLACEMENT).count();
  }

  private static long nonAscii(String text) {
    return text.chars().filter(c -> c > 127).count();
  }
}
