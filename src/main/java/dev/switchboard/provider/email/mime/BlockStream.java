package dev.switchboard.provider.email.mime;

import java.io.IOException;
import java.io.InputStream;

/** A base for streams that implement only the bulk read. */
public abstract class BlockStream extends InputStream {
  @Override
  public abstract int read(byte[] into, int offset, int length) throws IOException;

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
  }
}
