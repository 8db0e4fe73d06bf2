package dev.switchboard.channel.markup;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A text in some markup language, with what a splitter must know of it. */
public final class Markup {
  final String source;

  /** Characters that do not count towards the provider's limit. */
  public final BitSet uncounted = new BitSet();

  /** Characters that must stay with the one before them. */
  public final BitSet attached = new BitSet();

  final List<Span> spans = new ArrayList<>();

  /** Whether the markers that a cut adds count towards the limit. */
  final boolean markersCount;

  /** Marked text from {@code start} to {@code end}, its markers included. */
  record Span(int start, int end, String opener, String closer) {}

  public Markup(String source, boolean markersCount) {
    this.source = source;
    this.markersCount = markersCount;
  }

  /** Pieces within the limit, in UTF-16 units, each of which is whole markup. None is blank. */
  public List<String> split(int limit) {
    return split(limit, limit);
  }

  /** The same, where the first piece has a limit of its own, as a caption has. */
  public List<String> split(int firstLimit, int limit) {
    return new Splitter(this).split(firstLimit, limit);
  }

  /** The same, where the last piece has a lower limit, as the body of buttons has. */
  public static List<String> splitEndingIn(
      Function<String, Markup> dialect, String text, int limit, int lastLimit) {
    List<String> pieces = new ArrayList<>(dialect.apply(text).split(limit));
    if (!pieces.isEmpty()) {
      pieces.addAll(dialect.apply(pieces.remove(pieces.size() - 1)).split(lastLimit));
    }
    return pieces;
  }

  /** The characters that count. */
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
    if (!markersCount) {
      uncounted.set(start, openerEnd);
      uncounted.set(closerStart, end);
    }
  }

  /** Several characters that show as the last {@code shown} of them, such as an escape. */
  public void unit(int start, int end, int shown) {
    attached.set(start + 1, end);
    uncounted.set(start, end - shown);
  }
}
