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
 * Header fields as they arrived, one char for each byte, because their charset is known only once
 * the body has been seen. mime4j's own header reader either refuses a long field or holds all of
 * it; this one cuts it and reads on.
 */
public final class HeaderBlock {
  static final int FIELD_BYTES = 64 * 1024;
  private static final int BLOCK_BYTES = 256 * 1024;
  private static final int FIELD_OVERHEAD = 64;
  private static final int NAME_BYTES = 128;

  /** The first of each is kept however much came before it. */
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

  private record Raw(String name, String bytes) {}

  private final List<Raw> fields = new ArrayList<>();
  private final Set<String> pastLimit = new HashSet<>();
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

  /** The fields at the start of this content. */
  public static Headers read(Bytes content, @Nullable String charset) throws IOException {
    try (var in = content.open()) {
      return read(MailStream.open(in)).decode(charset);
    }
  }

  @Nullable String first(String name) {
    for (Raw field : fields) {
      if (field.name().equals(name)) {
        return field.bytes().strip();
      }
    }
    return null;
  }

  Headers decode(@Nullable String charset) {
    List<Headers.Field> decoded = new ArrayList<>(fields.size());
    for (Raw field : fields) {
      decoded.add(new Headers.Field(field.name(), text(field.bytes(), charset)));
    }
    return new Headers(decoded);
  }

  static String text(String bytes, @Nullable String charset) {
    for (int i = 0; i < bytes.length(); i++) {
      if (bytes.charAt(i) > 127 || bytes.charAt(i) == 0x1B) {
        // A body in UTF-16 says nothing about its headers.
        boolean unicode = CharsetLabels.bare(charset).startsWith("utf");
        return Charsets.decode(bytes.getBytes(ISO_8859_1), unicode ? null : charset);
      }
    }
    return bytes;
  }

  private void add(String spelled, String value) {
    String name = spelled.strip().toLowerCase(Locale.ROOT);
    if (size < BLOCK_BYTES || (ESSENTIAL.contains(name) && pastLimit.add(name))) {
      size += value.length() + FIELD_OVERHEAD;
      fields.add(new Raw(name, value));
    }
  }

  /** Where the colon of a field that starts this far ahead is, or -1 if none starts there. */
  private static int colonAt(Cursor in, int start) throws IOException {
    int at = start;
    for (int c; at < start + NAME_BYTES && (c = in.peek(at)) > ' ' && c < 127 && c != ':'; ) {
      at++;
    }
    boolean named = at > start;
    while (at < start + NAME_BYTES && (in.peek(at) == ' ' || in.peek(at) == '\t')) {
      at++;
    }
    return named && in.peek(at) == ':' ? at : -1;
  }

  /**
   * A line that is no field is damage when a field follows it in the same block. Otherwise it is
   * the start of a body that no empty line announced.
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
    int returns = 0;
    while (in.peek(returns) == '\r') {
      returns++;
    }
    if (in.peek(returns) != '\n') {
      return false;
    }
    in.readNBytes(returns + 1);
    return true;
  }

  private static void appendLine(Cursor in, StringBuilder line) throws IOException {
    for (int c; (c = in.read()) >= 0 && c != '\n'; ) {
      if (c != '\r' && line.length() < FIELD_BYTES) {
        line.append((char) c);
      }
    }
  }
}
