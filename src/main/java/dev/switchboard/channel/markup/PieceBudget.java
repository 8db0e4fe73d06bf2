package dev.switchboard.channel.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Counts what one piece of a text has used of its {@link MarkupLimits}. */
final class PieceBudget {
  /** A provider also stores each span's kind, position and length. */
  private static final int BYTES_PER_SPAN = 12;

  private final MarkupLimits limits;
  private int spans;
  private long spanBytes;
  private long sourceBytes;

  PieceBudget(MarkupLimits limits) {
    this.limits = limits;
  }

  /** Counts both markers at once, because a piece has to close every span that it opens. */
  void addSpan(String opener, String closer) {
    int markers = opener.getBytes(UTF_8).length + closer.getBytes(UTF_8).length;
    spans++;
    spanBytes += markers + BYTES_PER_SPAN;
    sourceBytes += markers;
  }

  /** Counts a character outside the markers. Each half of a surrogate pair takes two bytes. */
  void addText(char character) {
    sourceBytes +=
        character < 0x80 ? 1 : character < 0x800 || Character.isSurrogate(character) ? 2 : 3;
  }

  boolean isExceeded() {
    return spans > limits.spans()
        || spanBytes > limits.spanBytes()
        || sourceBytes > limits.sourceBytes();
  }

  MarkupLimits.Exceeded refusal() {
    return new MarkupLimits.Exceeded(
        spans > limits.spans()
            ? "nests more than the limit of " + limits.spans() + " formats in one place"
            : "has a link or tag that is too long for one message; the limit is "
                + limits.spanBytes()
                + " bytes");
  }
}
