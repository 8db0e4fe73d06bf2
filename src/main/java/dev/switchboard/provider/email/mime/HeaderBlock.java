package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Holds header fields undecoded, one char for each byte, because their charset is known only once
 * the body has been seen. It is hand-written because mime4j's reader either refuses a long field or
 * holds all of it in memory, while this one truncates the field and reads on.
 */
public final class HeaderBlock {
  static final int MAX_FIELD_BYTES = 64 * 1024;
  private static final int MAX_BLOCK_BYTES = 256 * 1024;
  private static final int FIELD_OVERHEAD = 64;
  private static final int MAX_NAME_BYTES = 128;

  /** The first field with each of these names is kept even when the block is over its limit. */
  private static final Set<String> ESSENTIAL =
      Set.of(
          "from",
          "to",
          "cc",
          "subject",
          "date",
          "message-id",
          "in-reply-to",
          "references",
          "auto-submitted",
          "content-type",
          "content-transfer-encoding",
          "content-disposition");

  private record RawField(String name, String bytes) {}

  private final List<RawField> fields = new ArrayList<>();
  private final Set<String> keptOverLimit = new HashSet<>();
  private int size;

  private HeaderBlock() {}

  /** Leaves the cursor at the first byte of the body. */
  static HeaderBlock read(Cursor in) throws IOException {
    HeaderBlock block = new HeaderBlock();
    StringBuilder line = new StringBuilder();
    while (in.peek(0) >= 0 && !skipLineEnd(in)) {
      int colon = colonAt(in, 0);
      if (colon < 0 && !isStrayLine(in, block.fields.isEmpty())) {
        break;
      }
      line.setLength(0);
      do {
        appendLine(in, line);
      } while (in.peek(0) == ' ' || in.peek(0) == '\t');
      if (colon >= 0) {
        block.add(line.substring(0, colon), line.substring(colon + 1));
      }
    }
    return block;
  }

  /** Reads and decodes the header fields at the start of this content. */
  public static Headers read(Bytes content, @Nullable String charset) throws IOException {
    try (var in = content.open()) {
      return read(MailStream.open(in)).decode(charset);
    }
  }

  @Nullable String first(String name) {
    for (RawField field : fields) {
      if (field.name().equals(name)) {
        return field.bytes().strip();
      }
    }
    return null;
  }

  Headers decode(@Nullable String charset) {
    List<Headers.Field> decoded = new ArrayList<>(fields.size());
    for (RawField field : fields) {
      decoded.add(new Headers.Field(field.name(), text(field.bytes(), charset)));
    }
    return new Headers(decoded);
  }

  static String text(String bytes, @Nullable String charset) {
    for (int i = 0; i < bytes.length(); i++) {
      if (bytes.charAt(i) > 127 || bytes.charAt(i) == 0x1B) {
        // A body in UTF-16 says nothing about its headers.
        boolean unicode = CharsetLabels.normalize(charset).startsWith("utf");
        return Charsets.decode(bytes.getBytes(ISO_8859_1), unicode ? null : charset);
      }
    }
    return bytes;
  }

  private void add(String rawName, String value) {
    String name = rawName.strip().toLowerCase(Locale.ROOT);
    if (size < MAX_BLOCK_BYTES || (ESSENTIAL.contains(name) && keptOverLimit.add(name))) {
      size += value.length() + FIELD_OVERHEAD;
      fields.add(new RawField(name, value));
    }
  }

  /** Returns the offset of the colon if a field starts at this offset, and -1 otherwise. */
  private static int colonAt(Cursor in, int start) throws IOException {
    int at = start;
    for (int c; at < start + MAX_NAME_BYTES && (c = in.peek(at)) > ' ' && c < 127 && c != ':'; ) {
      at++;
    }
    boolean named = at > start;
    while (at < start + MAX_NAME_BYTES && (in.peek(at) == ' ' || in.peek(at) == '\t')) {
      at++;
    }
    return named && in.peek(at) == ':' ? at : -1;
  }

  /**
   * Returns true if a field follows soon, so that this malformed line should be skipped. Otherwise
   * the line starts a body whose sender left out the empty line.
   */
  private static boolean isStrayLine(Cursor in, boolean first) throws IOException {
    int lines = first ? 1 : 4;
    for (int at = 0, c; lines > 0 && (c = in.peek(at)) >= 0; at++) {
      if (c == '\n') {
        int next = in.peek(at + 1);
        if (next == '\r' || next == '\n') {
          return false;
        }
        if (colonAt(in, at + 1) >= 0) {
          return true;
        }
        lines--;
      }
    }
    return false;
  }

  private static boolean skipLineEnd(Cursor in) throws IOException {
    int carriageReturns = 0;
    while (in.peek(carriageReturns) == '\r') {
      carriageReturns++;
    }
    if (in.peek(carriageReturns) != '\n') {
      return false;
    }
    in.readNBytes(carriageReturns + 1);
    return true;
  }

  private static void appendLine(Cursor in, StringBuilder line) throws IOException {
    for (int c; (c = in.read()) >= 0 && c != '\n'; ) {
      if (c != '\r' && line.length() < MAX_FIELD_BYTES) {
        line.append((char) c);
      }
    }
  }
}
