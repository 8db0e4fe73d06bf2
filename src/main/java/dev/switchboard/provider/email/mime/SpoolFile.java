package dev.switchboard.provider.email.mime;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;

/** An append-only temporary file. It is unlinked once open, so a crash leaves no mail on disk. */
public final class SpoolFile implements Closeable {
  /** The JDK keeps a native buffer for each thread that is as large as its largest transfer. */
  private static final int MAX_TRANSFER_BYTES = 64 * 1024;

  private final FileChannel file;

  public SpoolFile() throws IOException {
    file = FileChannel.open(Files.createTempFile("mail", null), READ, WRITE, DELETE_ON_CLOSE);
  }

  public void append(byte[] bytes, int length) throws IOException {
    int written = 0;
    while (written < length) {
      written +=
          file.write(
              ByteBuffer.wrap(bytes, written, Math.min(MAX_TRANSFER_BYTES, length - written)));
    }
  }

  long size() throws IOException {
    return file.position();
  }

  /** Returns the bytes from this offset to the current end. */
  public Bytes from(long start) throws IOException {
    long end = size();
    return new Bytes(end - start, () -> new Range(start, end));
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private final class Range extends BlockStream {
    private final long end;
    private long position;

    Range(long start, long end) {
      this.position = start;
      this.end = end;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (position >= end) {
        return -1;
      }
      int wanted = (int) Math.min(Math.min(length, MAX_TRANSFER_BYTES), end - position);
      int count = file.read(ByteBuffer.wrap(into, offset, wanted), position);
      position += Math.max(count, 0);
      return count;
    }

    @Override
    public long skip(long wanted) {
      long skipped = Math.max(0, Math.min(wanted, end - position));
      position += skipped;
      return skipped;
    }
  }
}
