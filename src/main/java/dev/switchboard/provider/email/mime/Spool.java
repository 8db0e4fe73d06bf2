package dev.switchboard.provider.email.mime;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the decoded parts of one mail until it is stored: small ones in memory, and the rest in a
 * temporary file. So nothing is written to the database for a mail that exceeds a limit.
 */
public final class Spool implements Closeable {
  private int memoryLeft = 256 * 1024;
  private @Nullable SpoolFile file;

  /** Reads the stream to its end. The result can be read until this spool is closed. */
  public Bytes keep(InputStream in) throws IOException {
    byte[] block = in.readNBytes(memoryLeft + 1);
    if (block.length <= memoryLeft) {
      memoryLeft -= block.length;
      return Bytes.of(block);
    }
    if (file == null) {
      file = new SpoolFile();
    }
    long start = file.size();
    file.append(block, block.length);
    block = new byte[64 * 1024];
    for (int count; (count = in.readNBytes(block, 0, block.length)) > 0; ) {
      file.append(block, count);
    }
    return file.from(start);
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
