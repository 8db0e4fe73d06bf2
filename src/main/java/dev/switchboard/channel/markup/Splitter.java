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
  private static final int OUTSIDE_MARKUP = 10;

  private final Markup markup;
  private final String source;
  private final BitSet marked = new BitSet();

  Splitter(Markup markup) {
    this.markup = markup;
    this.source = markup.source;
    markup.spans.sort(Comparator.comparingInt(Markup.Span::start));
    markup.spans.forEach(span -> marked.set(span.start() + 1, span.end()));
  }

  List<String> split(int firstLimit, int limit) {
    List<String> pieces = new ArrayList<>();
    for (int start = 0; start < source.length(); ) {
      int room = pieces.isEmpty() ? firstLimit : limit;
      int end = cut(start, room);
      String piece = piece(start, end);
      while (markup.markersCount
          && piece.length() > room
          && room > 2 * (piece.length() - (end - start))) {
        end = cut(start, end - start - (piece.length() - room));
        piece = piece(start, end);
      }
      if (showsSomething(start, end)) {
        pieces.add(piece);
      }
      start = end;
    }
    return pieces;
  }

  private int cut(int start, int room) {
    int reach = start;
    for (int used = 0; reach < source.length(); reach++) {
      used += markup.uncounted.get(reach) ? 0 : 1;
      if (used > room) {
        break;
      }
    }
    if (reach == source.length()) {
      return reach;
    }
    int best = -1;
    int bestScore = -1;
    Matcher character =
        GRAPHEME.matcher(source).region(start, Math.min(reach + 2, source.length()));
    while (character.find() && character.end() <= reach) {
      int at = character.end();
      int score =
          (marked.get(at) ? 0 : OUTSIDE_MARKUP)
              + (at - start < (reach - start) / 2 ? 0 : pause(at));
      if (!markup.attached.get(at) && score >= bestScore) {
        best = at;
        bestScore = score;
      }
    }
    return best > 0 ? best : lastResort(start, reach);
  }

  /** For a single character that is longer than a message, by its combining marks. */
  private int lastResort(int start, int reach) {
    int at = reach;
    while (at > start && (markup.attached.get(at) || Character.isLowSurrogate(source.charAt(at)))) {
      at--;
    }
    return at > start ? at : Math.max(reach, start + 1);
  }

  /** How long a reader pauses before this place. */
  private int pause(int at) {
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
    openAt(start).forEach(span -> piece.append(span.opener()));
    List<Markup.Span> open = openAt(end);
    String text = source.substring(start, end);
    // WhatsApp ignores a closing marker that follows a space.
    piece.append(open.isEmpty() || !markup.markersCount ? text : text.stripTrailing());
    for (int i = open.size() - 1; i >= 0; i--) {
      piece.append(open.get(i).closer());
    }
    return piece.toString();
  }

  private List<Markup.Span> openAt(int at) {
    return marked.get(at)
        ? markup.spans.stream().filter(span -> span.start() < at && at < span.end()).toList()
        : List.of();
  }

  private boolean showsSomething(int start, int end) {
    return IntStream.range(start, end)
        .anyMatch(at -> !markup.uncounted.get(at) && !Text.isSpace(source.charAt(at)));
  }
}
