package dev.switchboard.channel.markup;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** A formatted text, annotated by a provider's scanner with the places where it must not be cut. */
public final class Markup {
  final String source;

  /** Characters that do not count towards the provider's limit. */
  public final BitSet uncounted = new BitSet();

  /** Characters that must not be separated from the preceding character. */
  public final BitSet attached = new BitSet();

  final List<Span> spans = new ArrayList<>();

  /** The characters of the spans' markers. */
  final BitSet markers = new BitSet();

  /** The line markers that continue the block of the line above. */
  final BitSet continuedBlocks = new BitSet();

  /** Whether the markers that a cut adds count towards the limit. */
  final boolean markersCount;

  /** Marked text from {@code start} to {@code end}, its markers included. */
  record Span(int start, int end, String opener, String closer) {}

  public Markup(String source, boolean markersCount) {
    this.source = source;
    this.markersCount = markersCount;
  }

  /** Splits the text into pieces within the limit. Each piece is valid markup and is not blank. */
  public List<String> split(int limit) {
    return split(limit, limit);
  }

  /** Splits with a separate limit for the first piece, which may be a caption. */
  public List<String> split(int firstLimit, int limit) {
    return split(firstLimit, limit, MarkupLimits.NONE);
  }

  /** Also keeps each piece within these limits, or throws {@link MarkupLimits.Exceeded}. */
  public List<String> split(int firstLimit, int limit, MarkupLimits limits) {
    return new Splitter(this, limits).split(firstLimit, limit);
  }

  /** Returns the characters that count towards the limit. */
  public String visible() {
    StringBuilder visible = new StringBuilder();
    IntStream.range(0, source.length())
        .filter(at -> !uncounted.get(at))
        .forEach(at -> visible.append(source.charAt(at)));
    return visible.toString();
  }

  public void span(int start, int openerEnd, int closerStart, int end) {
    spans.add(
        new Span(
            start, end, source.substring(start, openerEnd), source.substring(closerStart, end)));
    attached.set(start + 1, openerEnd + 1);
    attached.set(closerStart, end);
    markers.set(start, openerEnd);
    markers.set(closerStart, end);
    if (!markersCount) {
      uncounted.set(start, openerEnd);
      uncounted.set(closerStart, end);
    }
  }

  /** Marks a character that formats its line. Such lines in a row count as one span. */
  public void lineMarker(int at, boolean continuesBlock) {
    uncounted.set(at);
    attached.set(at + 1);
    if (continuesBlock) {
      continuedBlocks.set(at);
    } else {
      spans.add(new Span(at, at + 1, "", ""));
    }
  }

  /** Marks an indivisible sequence, such as an escape, that counts as {@code shown} characters. */
  public void unit(int start, int end, int shown) {
    attached.set(start + 1, end);
    uncounted.set(start, end - shown);
  }
}
