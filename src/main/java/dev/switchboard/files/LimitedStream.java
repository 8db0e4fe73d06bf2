package dev.switchboard.files;

import java.io.IOException;
import java.io.InputStream;

/** Throws as soon as more bytes than the limit have been read. */
final class LimitedStream extends InputStream {
  private final InputStream in;
  private long left;

  static final class Exceeded extends IOException {}

  LimitedStream(InputStream in, long limit) {
    this.in = in;
    this.left = limit;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = in.read(target, offset, length);
    left -= Math.max(count, 0);
    if (left < 0) {
      throw new Exceeded();
    }
    return count;
  }
}
