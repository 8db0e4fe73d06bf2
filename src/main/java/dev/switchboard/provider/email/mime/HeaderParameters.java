package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.james.mime4j.stream.NameValuePair;
import org.apache.james.mime4j.stream.ParserCursor;
import org.apache.james.mime4j.stream.RawBody;
import org.apache.james.mime4j.stream.RawFieldParser;
import org.apache.james.mime4j.util.ByteArrayBuffer;
import org.jspecify.annotations.Nullable;

/** A field such as {@code Content-Type}: a lower-case value and its {@code name=value} pairs. */
public final class HeaderParameters {
  private static final HeaderParameters NONE = new HeaderParameters("", Map.of());
  private static final Pattern FIRST_WORD = Pattern.compile("[^\\s,]*+");
  private static final Pattern MEDIA_TYPE = Pattern.compile("[\\w.+-]{1,64}+/[\\w.+-]{1,128}+");

  /** mime4j would read {@code Invoice (2).pdf} without its brackets, as if they held a comment. */
  private static final Pattern UNQUOTED_NAME =
      Pattern.compile("(?i)(;\\s{0,16}+(?:file)?name=)([^\";\\s\\\\][^\";\\\\]*+)(?=;|$)");

  private final String value;
  private final Map<String, String> pairs;

  private HeaderParameters(String value, Map<String, String> pairs) {
    this.value = value;
    this.pairs = pairs;
  }

  /** The field has one char for each byte. */
  public static HeaderParameters of(@Nullable String field) {
    if (field == null) {
      return NONE;
    }
    Matcher first = FIRST_WORD.matcher(field);
    // Some senders leave out the semicolon before the first pair.
    boolean lacksSemicolon =
        first.lookingAt() && field.indexOf(';') < 0 && field.indexOf('=', first.end()) > 0;
    String mended = lacksSemicolon ? first.group() + ";" + field.substring(first.end()) : field;
    mended = field.indexOf('(') < 0 ? mended : UNQUOTED_NAME.matcher(mended).replaceAll("$1\"$2\"");
    byte[] bytes = escapeHighBytes(mended).getBytes(ISO_8859_1);
    RawBody body =
        RawFieldParser.DEFAULT.parseRawBody(
            new ByteArrayBuffer(bytes, true), new ParserCursor(0, bytes.length));
    Map<String, String> pairs = new HashMap<>();
    for (NameValuePair pair : body.getParams()) {
      if (pair.getValue() != null) {
        pairs.putIfAbsent(pair.getName().toLowerCase(Locale.ROOT), unescape(pair.getValue(), '~'));
      }
    }
    return new HeaderParameters(unescape(body.getValue(), '~').toLowerCase(Locale.ROOT), pairs);
  }

  public String value() {
    return value;
  }

  /** The value if it is a well-formed media type, which makes it safe in an HTTP header. */
  public String mediaTypeOr(String fallback) {
    return MEDIA_TYPE.matcher(value).matches() ? value : fallback;
  }

  public @Nullable String get(String name) {
    return pairs.containsKey(name) ? pairs.get(name) : text(name, null);
  }

  /** A pair's value as text, from RFC 2231's pieces, encoded words or bare bytes. */
  public @Nullable String text(String name, @Nullable String charset) {
    StringBuilder bytes = new StringBuilder();
    String label = charset;
    for (int piece = 0; ; piece++) {
      String escaped = pairs.get(name + "*" + piece + "*");
      escaped = escaped == null && piece == 0 ? pairs.get(name + "*") : escaped;
      String bare = pairs.get(name + "*" + piece);
      if (escaped != null) {
        String[] labelled = escaped.split("'", 3);
        if (piece == 0 && labelled.length == 3) {
          label = labelled[0];
          escaped = labelled[2];
        }
        bytes.append(unescape(escaped, '%'));
      } else if (bare != null) {
        bytes.append(bare);
      } else if (piece > 0) {
        break;
      }
    }
    String whole = bytes.isEmpty() ? pairs.get(name) : bytes.toString();
    return whole == null || whole.isBlank()
        ? null
        : new Headers.Field(name, HeaderBlock.text(whole, label)).text();
  }

  /** Carries bytes through mime4j, which would read them as UTF-8. */
  private static String escapeHighBytes(String field) {
    StringBuilder escaped = new StringBuilder(field.length());
    for (int i = 0; i < field.length(); i++) {
      char c = field.charAt(i);
      if (c >= '~') {
        escaped.append('~').append(Integer.toHexString(Math.min(c, 0xFF)));
      } else {
        escaped.append(c);
      }
    }
    return escaped.toString();
  }

  private static String unescape(String escaped, char sign) {
    return escaped.indexOf(sign) < 0
        ? escaped
        : new String(EncodedWords.unescape(escaped.getBytes(ISO_8859_1), sign), ISO_8859_1);
  }
}
