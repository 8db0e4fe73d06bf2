package dev.switchboard.files;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.IntFunction;

/** Reads a stored file, keeping one chunk in memory at a time. */
final class ChunkStream extends InputStream {
  private final IntFunction<byte[]> chunks;
  private ByteBuffer current = ByteBuffer.allocate(0);
  private long bytesNotLoaded;
  private int position;

  ChunkStream(IntFunction<byte[]> chunks, long size) {
    this.chunks = chunks;
    this.bytesNotLoaded = size;
  }

  @Override
  public int read() {
    return hasMore() ? current.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] target, int offset, int length) {
    if (length == 0) {
      return 0;
    }
    if (!hasMore()) {
      return -1;
    }
    int count = Math.min(length, current.remaining());
    current.get(target, offset, count);
    return count;
  }

  private boolean hasMore() {
    if (!current.hasRemaining() && bytesNotLoaded > 0) {
      current = ByteBuffer.wrap(chunks.apply(position++));
      bytesNotLoaded -= current.remaining();
    }
    return current.hasRemaining();
  }
}
