package dev.switchboard.provider.email.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import dev.switchboard.message.Text;
import dev.switchboard.provider.email.mime.BlockStream;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.Cursor;
import java.io.IOException;
import java.io.InputStream;

/**
 * Streams one JSON string as UTF-8. Jackson can skip a string of any length, but to read one it
 * holds all of it, at two bytes a character.
 */
final class JsonString extends BlockStream {
  private final InputStream document;
  private final Cursor in;
  private byte[] pending = new byte[0];
  private int pendingAt;

  private JsonString(InputStream document) {
    this.document = document;
    this.in = new Cursor(document, 4096);
  }

  /** Opens the string that is the parser's current token, which the parser must not have read. */
  static InputStream open(Bytes document, JsonParser parser) throws IOException {
    InputStream in = document.open();
    in.skipNBytes(parser.currentTokenLocation().getByteOffset() + 1);
    return new JsonString(in);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int count = 0;
    while (count < length) {
      if (pendingAt < pending.length) {
        into[offset + count++] = pending[pendingAt++];
      } else if (in.peek(0) < 0 || in.peek(0) == '"') {
        return count == 0 ? -1 : count;
      } else if (in.peek(0) == '\\') {
        pending = readEscapes().getBytes(UTF_8);
        pendingAt = 0;
      } else {
        into[offset + count++] = (byte) in.read();
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    document.close();
  }

  private String readEscapes() throws IOException {
    char first = readEscape();
    if (!Character.isSurrogate(first)) {
      return String.valueOf(first);
    }
    boolean paired = Character.isHighSurrogate(first) && in.peek(0) == '\\' && in.peek(1) == 'u';
    return Text.clean(paired ? String.valueOf(first) + readEscape() : String.valueOf(first));
  }

  private char readEscape() throws IOException {
    in.read();
    int letter = in.read();
    if (letter != 'u') {
      int known = "bfnrt".indexOf(letter);
      return known < 0 ? (char) letter : "\b\f\n\r\t".charAt(known);
    }
    int unit = 0;
    for (int i = 0; i < 4; i++) {
      unit = unit << 4 | Character.digit(in.read(), 16);
    }
    return (char) unit;
  }
}
