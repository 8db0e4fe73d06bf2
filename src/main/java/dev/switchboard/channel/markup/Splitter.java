package dev.switchboard.channel.markup;

import dev.switchboard.message.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Cuts a text between paragraphs, lines, sentences or words, in that order of choice. Marked text
 * is cut only if it is itself too long, and is then closed and opened again.
 */
final class Splitter {
  private static final Pattern GRAPHEME = Pattern.compile("\\X");
  private static final int OUTSIDE_MARKUP_BONUS = 10;

  private final Markup markup;
  private final String source;
  private final MarkupLimits limits;
  private final BitSet marked = new BitSet();

  /** The spans that the current piece has to open again. */
  private List<Markup.Span> reopened = List.of();

  /** The index of the first span that does not start before the current piece. */
  private int nextSpan;

  Splitter(Markup markup, MarkupLimits limits) {
    this.markup = markup;
    this.limits = limits;
    this.source = markup.source;
    markup.spans.sort(Comparator.comparingInt(Markup.Span::start));
    markup.spans.forEach(span -> marked.set(span.start() + 1, span.end()));
  }

  List<String> split(int firstLimit, int limit) {
    List<String> pieces = new ArrayList<>();
    for (int start = 0; start < source.length(); ) {
      int pieceLimit = pieces.isEmpty() ? firstLimit : limit;
      int end = cut(start, pieceLimit);
      String piece = piece(start, end);
      while (markup.markersCount
          && piece.length() > pieceLimit
          && pieceLimit > 2 * (piece.length() - (end - start))) {
        end = cut(start, end - start - (piece.length() - pieceLimit));
        piece = piece(start, end);
      }
      if (showsSomething(start, end)) {
        pieces.add(piece);
      }
      if (pieces.size() > limits.pieces()) {
        throw new MarkupLimits.Exceeded(
            "would make more than the limit of " + limits.pieces() + " messages");
      }
      reopened = openAt(end);
      while (startsBefore(nextSpan, end)) {
        nextSpan++;
      }
      start = end;
    }
    return pieces;
  }

  private int cut(int start, int pieceLimit) {
    PieceBudget budget = new PieceBudget(limits);
    int maxEnd = furthestEnd(start, pieceLimit, budget);
    if (maxEnd == source.length()) {
      return maxEnd;
    }
    int best = -1;
    int bestScore = -1;
    Matcher character =
        GRAPHEME.matcher(source).region(start, Math.min(maxEnd + 2, source.length()));
    while (character.find() && character.end() <= maxEnd) {
      int at = character.end();
      int score =
          (marked.get(at) ? 0 : OUTSIDE_MARKUP_BONUS)
              + (at - start < (maxEnd - start) / 2 ? 0 : boundaryRank(at));
      if (!markup.attached.get(at) && score >= bestScore) {
        best = at;
        bestScore = score;
      }
    }
    return best > 0 ? best : cutInsideGrapheme(start, maxEnd, budget);
  }

  /** Returns the index of the first character that no longer fits into the piece. */
  private int furthestEnd(int start, int pieceLimit, PieceBudget budget) {
    reopened.forEach(span -> budget.addSpan(span.opener(), span.closer()));
    int next = nextSpan;
    int used = 0;
    boolean blockCounted = false;
    for (int at = start; at < source.length(); at++) {
      for (; startsBefore(next, at + 1); next++) {
        budget.addSpan(markup.spans.get(next).opener(), markup.spans.get(next).closer());
      }
      // The block may have begun in the piece before, and then it is a new span in this one.
      if (!blockCounted && start > 0 && markup.continuedBlocks.get(at)) {
        budget.addSpan("", "");
        blockCounted = true;
      }
      if (!markup.markers.get(at)) {
        budget.addText(source.charAt(at));
      }
      used += markup.uncounted.get(at) ? 0 : 1;
      if (used > pieceLimit || budget.isExceeded()) {
        return at;
      }
    }
    return source.length();
  }

  /** Cuts inside a grapheme that has so many combining marks that it exceeds the limit. */
  private int cutInsideGrapheme(int start, int maxEnd, PieceBudget budget) {
    int at = maxEnd;
    while (at > start && (markup.attached.get(at) || Character.isLowSurrogate(source.charAt(at)))) {
      at--;
    }
    if (at == start && budget.isExceeded()) {
      throw budget.refusal();
    }
    return at > start ? at : Math.max(maxEnd, start + 1);
  }

  /** Ranks a position for a cut: after a paragraph is best, then a line, a sentence and a word. */
  private int boundaryRank(int at) {
    char last = source.charAt(at - 1);
    char before = at > 1 ? source.charAt(at - 2) : ' ';
    if (last == '\n') {
      return before == '\n' || source.startsWith("\n\r", at - 3) ? 4 : 3;
    }
    if ("。！？".indexOf(last) >= 0 || (Character.isWhitespace(last) && ".!?".indexOf(before) >= 0)) {
      return 2;
    }
    return Character.isWhitespace(last) ? 1 : 0;
  }

  private String piece(int start, int end) {
    StringBuilder piece = new StringBuilder();
    reopened.forEach(span -> piece.append(span.opener()));
    List<Markup.Span> open = openAt(end);
    String text = source.substring(start, end);
    // A chat app may ignore a closing marker that follows a space.
    piece.append(open.isEmpty() || !markup.markersCount ? text : text.stripTrailing());
    for (int i = open.size() - 1; i >= 0; i--) {
      piece.append(open.get(i).closer());
    }
    return piece.toString();
  }

  private List<Markup.Span> openAt(int at) {
    List<Markup.Span> open = new ArrayList<>(reopened);
    for (int next = nextSpan; startsBefore(next, at); next++) {
      open.add(markup.spans.get(next));
    }
    open.removeIf(span -> span.end() <= at);
    return open;
  }

  private boolean startsBefore(int span, int at) {
    return span < markup.spans.size() && markup.spans.get(span).start() < at;
  }

  private boolean showsSomething(int start, int end) {
    return IntStream.range(start, end)
        .anyMatch(at -> !markup.uncounted.get(at) && !Text.isSpace(source.charAt(at)));
  }
}
