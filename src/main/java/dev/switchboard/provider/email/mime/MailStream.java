package dev.switchboard.provider.email.mime;

import java.io.IOException;
import java.io.InputStream;

/** Undoes what saving a mail to a file does to it. */
final class MailStream {
  static final int LOOK_AHEAD = 2048;

  private MailStream() {}

  /** A cursor at the first header: past a byte-order mark, empty lines and an mbox line. */
  static Cursor open(InputStream saved) throws IOException {
    Cursor in = new Cursor(saved, LOOK_AHEAD);
    if (endsLinesWithReturns(in)) {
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

  private static boolean endsLinesWithReturns(Cursor in) throws IOException {
    int returns = 0;
    for (int at = 0, c; (c = in.peek(at)) >= 0 && c != '\n'; at++) {
      returns += c == '\r' ? 1 : 0;
    }
    return returns > 2;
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
