package dev.switchboard.provider.email.mime;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.io.function.IOSupplier;

/** Bytes that can be read more than once, from memory or from disk. */
public record Bytes(long size, IOSupplier<InputStream> opener) {

  public static Bytes of(byte[] bytes) {
    return new Bytes(bytes.length, () -> new ByteArrayInputStream(bytes));
  }

  /** Starts a new read at the first byte. */
  public InputStream open() throws IOException {
    return opener.get();
  }

  /** Returns the first bytes, up to the limit. */
  public byte[] head(int limit) throws IOException {
    try (InputStream in = open()) {
      return in.readNBytes((int) Math.min(limit, size));
    }
  }
}
