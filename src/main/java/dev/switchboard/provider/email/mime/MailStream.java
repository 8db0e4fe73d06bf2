package dev.switchboard.provider.email.mime;

import java.io.IOException;
import java.io.InputStream;

/** Reads a mail that may have been saved to a file, which changes its start and line ends. */
final class MailStream {
  static final int LOOK_AHEAD = 2048;

  private MailStream() {}

  /** Skips a byte-order mark, empty lines and an mbox line, and stops at the first header. */
  static Cursor open(InputStream saved) throws IOException {
    Cursor in = new Cursor(saved, LOOK_AHEAD);
    if (hasBareCarriageReturns(in)) {
      in = new Cursor(withLineFeeds(in), LOOK_AHEAD);
    }
    if (in.peek(0) == 0xEF && in.peek(1) == 0xBB && in.peek(2) == 0xBF) {
      in.readNBytes(3);
    }
    while (in.peek(0) == '\r' || in.peek(0) == '\n') {
      in.read();
    }
    if (startsWithMboxLine(in)) {
      int skipped;
      do {
        skipped = in.read();
      } while (skipped >= 0 && skipped != '\n');
    }
    return in;
  }

  private static boolean startsWithMboxLine(Cursor in) throws IOException {
    int at = in.peek(0) == '>' ? 1 : 0;
    for (char expected : "From ".toCharArray()) {
      if (in.peek(at++) != expected) {
        return false;
      }
    }
    while (in.peek(at) == ' ') {
      at++;
    }
    return in.peek(at) != ':';
  }

  private static boolean hasBareCarriageReturns(Cursor in) throws IOException {
    int carriageReturns = 0;
    for (int at = 0, c; (c = in.peek(at)) >= 0 && c != '\n'; at++) {
      carriageReturns += c == '\r' ? 1 : 0;
    }
    return carriageReturns > 2;
  }

  private static InputStream withLineFeeds(InputStream in) {
    return new BlockStream() {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        for (int i = offset; i < offset + count; i++) {
          into[i] = into[i] == '\r' ? (byte) '\n' : into[i];
        }
        return count;
      }
    };
  }
}
