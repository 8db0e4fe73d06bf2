package dev.switchboard.channel.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads an {@code application/x-www-form-urlencoded} body one field at a time. The decoders of
 * Vert.x and the JDK hold every value in memory as text and refuse a stray percent sign, but a
 * value may be many megabytes in any charset, and an authentic request must not be refused.
 */
public final class UrlEncodedForm {
  private static final int MAX_NAME_BYTES = 256;

  private final InputStream body;
  private final byte[] buffer = new byte[8192];
  private int position;
  private int limit;
  private boolean inField;

  /** A field, whose value can be read only until the next field is asked for. */
  public record Field(String name, InputStream value) {}

  public UrlEncodedForm(InputStream body) {
    this.body = body;
  }

  /** Returns all fields of a small form as UTF-8 text, with names and values in their order. */
  public static Map<String, List<String>> parse(byte[] body) {
    Map<String, List<String>> fields = new LinkedHashMap<>();
    UrlEncodedForm form = new UrlEncodedForm(new ByteArrayInputStream(body));
    try {
      for (Field field = form.next(); field != null; field = form.next()) {
        fields
            .computeIfAbsent(field.name(), name -> new ArrayList<>())
            .add(new String(field.value().readAllBytes(), UTF_8));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return fields;
  }

  /** Returns the next field, or null at the end of the body. */
  public @Nullable Field next() throws IOException {
    if (inField) {
      skipPast('&');
    }
    if (peek(0) < 0) {
      return null;
    }
    inField = true;
    String name = new String(new Decoder('=').readNBytes(MAX_NAME_BYTES), UTF_8);
    skipPast('=');
    return new Field(name, new Decoder('&'));
  }

  /** Skips the rest of a name or value, and the delimiter if that is what ends it. */
  private void skipPast(char delimiter) throws IOException {
    while (!isAtEnd(delimiter)) {
      position++;
    }
    if (peek(0) == delimiter) {
      position++;
    }
  }

  private boolean isAtEnd(char delimiter) throws IOException {
    int next = peek(0);
    return next < 0 || next == delimiter || next == '&';
  }

  private int peek(int ahead) throws IOException {
    if (position + ahead >= limit) {
      int unread = limit - position;
      System.arraycopy(buffer, position, buffer, 0, unread);
      position = 0;
      limit = unread + body.readNBytes(buffer, unread, buffer.length - unread);
    }
    return position + ahead < limit ? Byte.toUnsignedInt(buffer[position + ahead]) : -1;
  }

  /** The decoded bytes of one name or value. */
  @SuppressWarnings("InputStreamSlowMultibyteRead") // Decoding goes byte by byte in any case.
  private final class Decoder extends InputStream {
    private final char delimiter;

    Decoder(char delimiter) {
      this.delimiter = delimiter;
    }

    @Override
    public int read() throws IOException {
      if (isAtEnd(delimiter)) {
        return -1;
      }
      int next = peek(0);
      if (next == '%' && HexFormat.isHexDigit(peek(1)) && HexFormat.isHexDigit(peek(2))) {
        int escaped = 16 * HexFormat.fromHexDigit(peek(1)) + HexFormat.fromHexDigit(peek(2));
        position += 3;
        return escaped;
      }
      position++;
      return next == '+' ? ' ' : next;
    }
  }
}
