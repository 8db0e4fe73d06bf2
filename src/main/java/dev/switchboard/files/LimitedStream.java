package dev.switchboard.files;

import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** Throws as soon as more bytes than the limit have been read. */
final class LimitedStream extends ProxyInputStream {
  private long left;

  static final class Exceeded extends IOException {}

  LimitedStream(InputStream in, long limit) {
    super(in);
    this.left = limit;
  }

  @Override
  protected void afterRead(int count) throws IOException {
    left -= Math.max(count, 0);
    if (left < 0) {
      throw new Exceeded();
    }
  }
}
