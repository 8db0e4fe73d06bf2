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
public record HeaderParameters(String value, Map<String, String> pairs) {
  private static final HeaderParameters NONE = new HeaderParameters("", Map.of());
  private static final Pattern FIRST_WORD = Pattern.compile("[^\\s,]*+");
  private static final Pattern MEDIA_TYPE = Pattern.compile("[\\w.+-]{1,64}+/[\\w.+-]{1,128}+");

  /** mime4j would read {@code Invoice (2).pdf} without its brackets, as if they held a comment. */
  private static final Pattern UNQUOTED_NAME =
      Pattern.compile("(?i)(;\\s{0,16}+(?:file)?name=)([^\";\\s\\\\][^\";\\\\]*+)(?=;|$)");

  /** Parses an undecoded field, which has one char for each byte. */
  public static HeaderParameters of(@Nullable String field) {
    if (field == null) {
      return NONE;
    }
    Matcher first = FIRST_WORD.matcher(field);
    // Some senders leave out the semicolon before the first pair.
    boolean lacksSemicolon =
        first.lookingAt() && field.indexOf(';') < 0 && field.indexOf('=', first.end()) > 0;
    String repaired = lacksSemicolon ? first.group() + ";" + field.substring(first.end()) : field;
    repaired =
        field.indexOf('(') < 0 ? repaired : UNQUOTED_NAME.matcher(repaired).replaceAll("$1\"$2\"");
    byte[] bytes = escapeHighBytes(repaired).getBytes(ISO_8859_1);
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

  /** Returns the value only if it is a well-formed media type, and so safe in an HTTP header. */
  public String mediaTypeOr(String fallback) {
    return MEDIA_TYPE.matcher(value).matches() ? value : fallback;
  }

  public @Nullable String get(String name) {
    return pairs.containsKey(name) ? pairs.get(name) : text(name, null);
  }

  /** Decodes a parameter from RFC 2231 continuations, encoded words or raw bytes. */
  public @Nullable String text(String name, @Nullable String charset) {
    StringBuilder bytes = new StringBuilder();
    String label = charset;
    for (int piece = 0; ; piece++) {
      String escaped = pairs.get(name + "*" + piece + "*");
      escaped = escaped == null && piece == 0 ? pairs.get(name + "*") : escaped;
      String unescaped = pairs.get(name + "*" + piece);
      if (escaped != null) {
        String[] labelled = escaped.split("'", 3);
        if (piece == 0 && labelled.length == 3) {
          label = labelled[0];
          escaped = labelled[2];
        }
        bytes.append(unescape(escaped, '%'));
      } else if (unescaped != null) {
        bytes.append(unescaped);
      } else if (piece > 0) {
        break;
      }
    }
    String whole = bytes.isEmpty() ? pairs.get(name) : bytes.toString();
    return whole == null || whole.isBlank()
        ? null
        : new Headers.Field(name, HeaderBlock.text(whole, label)).text();
  }

  /** Escapes bytes from {@code ~} upwards, because mime4j would decode them as UTF-8. */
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

  private static String unescape(String escaped, char prefix) {
    return escaped.indexOf(prefix) < 0
        ? escaped
        : new String(EncodedWords.unescape(escaped.getBytes(ISO_8859_1), prefix), ISO_8859_1);
  }
}
