package dev.switchboard.provider.email.mime;

import java.io.IOException;
import java.io.InputStream;

/** A buffered stream with look-ahead. Unlike the JDK's, it takes no lock for each byte. */
public final class Cursor extends InputStream {
  private final InputStream in;
  private final byte[] buffer;
  private int position;
  private int end;

  public Cursor(InputStream in, int capacity) {
    this.in = in;
    this.buffer = new byte[capacity];
  }

  /** Returns the byte this far ahead, or -1 past the end of the stream or of the buffer. */
  public int peek(int ahead) throws IOException {
    if (position + ahead >= end && ahead < buffer.length) {
      System.arraycopy(buffer, position, buffer, 0, end - position);
      end -= position;
      position = 0;
      end += in.readNBytes(buffer, end, buffer.length - end);
    }
    return position + ahead < end ? buffer[position + ahead] & 0xFF : -1;
  }

  @Override
  public int read() throws IOException {
    return position < end || peek(0) >= 0 ? buffer[position++] & 0xFF : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    if (position == end) {
      return in.read(into, offset, length);
    }
    int count = Math.min(length, end - position);
    System.arraycopy(buffer, position, into, offset, count);
    position += count;
    return count;
  }
}
