package dev.switchboard.channel.markup;

/**
 * A provider's limits on the formatting of a text, which hold beside the limit on its length.
 *
 * @param spans the most formatted stretches in one message, such as bold words and links
 * @param spanBytes the most that the markers of those take in one message, URLs included
 * @param sourceBytes the most UTF-8 bytes of one message, markers included
 * @param pieces the most messages that one text may become
 */
public record MarkupLimits(int spans, int spanBytes, int sourceBytes, int pieces) {
  static final MarkupLimits NONE =
      new MarkupLimits(Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE);

  /** No way of cutting the text keeps the limits. The message continues a field's name. */
  public static final class Exceeded extends RuntimeException {
    Exceeded(String complaint) {
      super(complaint);
    }
  }
}
