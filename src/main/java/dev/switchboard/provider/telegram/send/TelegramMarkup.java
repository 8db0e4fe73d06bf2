package dev.switchboard.provider.telegram.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.channel.markup.Markdown;
import dev.switchboard.channel.markup.Markers;
import dev.switchboard.channel.markup.Markup;
import dev.switchboard.channel.markup.MarkupLimits;
import dev.switchboard.channel.markup.StyledRun;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes and scans Telegram's MarkdownV2 and its older Markdown. Only visible characters count
 * towards the limit on length.
 */
public final class TelegramMarkup {
  /**
   * Telegram drops the entities past the hundredth, and refuses 32 KB of markup. It also refuses
   * entities of about 9,500 bytes in all. That figure is not exact, so the limit keeps a margin.
   */
  public static final MarkupLimits LIMITS = new MarkupLimits(100, 8_192, 32_768, 1_000);

  /** A link's URL leaves room for the styles of its label. */
  private static final int MAX_URL_BYTES = LIMITS.spanBytes() - 192;

  /** Telegram drops any other link, and takes {@code mailto:a@b.example} for a web address. */
  private static final Pattern LINKABLE =
      Pattern.compile(
          "(?is)(tg|ton|tonsite):.+"
              + "|(https?://([^/?#@]*+@)?)?([^\\s/?#@:.]++\\.[^\\s/?#@:]++|\\[[\\da-f:.]++])"
              + "(:\\d++)?([/?#].*)?");

  private static final String RESERVED = "\\_*[]()~`>#+-=|{}.!";
  private static final String FENCE = "```";
  private static final Pattern BLOCK_OPENER = Pattern.compile("```(?:[^\\s`\\\\]*+\\n)?");

  private final String text;
  private final boolean version2;
  private final Markup markup;
  private final Deque<Opened> open = new ArrayDeque<>();

  private record Opened(String marker, int start, int end) {}

  private TelegramMarkup(String text, boolean version2) {
    this.text = text;
    this.version2 = version2;
    this.markup = new Markup(text, /* markersCount= */ false);
  }

  /** Converts any text, however malformed as Markdown, to MarkdownV2 that Telegram accepts. */
  public static String fromMarkdown(String markdown) {
    Markers out = new Markers();
    for (StyledRun run : Markdown.read(markdown, TelegramMarkup::canLink)) {
      List<Markers.Pair> pairs = Markers.of(run.styles());
      if (run.link() != null) {
        pairs.add(0, new Markers.Pair("[", "](" + escape(run.link(), "\\)") + ")"));
      }
      switch (run.kind()) {
        case PROSE, BREAK -> out.write(escape(run.text()), pairs);
        case QUOTE_MARK -> out.write(">", pairs);
        case CODE -> out.write(escape(run.text(), "\\`"), List.of(new Markers.Pair("`", "`")));
        case CODE_BLOCK ->
            out.write(FENCE + run.language() + "\n" + escape(run.text(), "\\`") + FENCE, pairs);
      }
    }
    return out.finish();
  }

  /** Escapes a value for MarkdownV2, which honours these escapes in code and in links too. */
  public static String escape(String value) {
    return escape(value, RESERVED);
  }

  public static Markup scan(String markdownV2) {
    return new TelegramMarkup(markdownV2, /* version2= */ true).scanned();
  }

  public static Markup scanLegacy(String markdown) {
    return new TelegramMarkup(markdown, /* version2= */ false).scanned();
  }

  private static boolean canLink(String url) {
    return url.length() <= MAX_URL_BYTES
        && escape(url, "\\)").getBytes(UTF_8).length <= MAX_URL_BYTES
        && LINKABLE.matcher(url).matches();
  }

  private static String escape(String value, String reserved) {
    StringBuilder escaped = new StringBuilder(value.length());
    for (int i = 0; i < value.length(); i++) {
      escaped.append(reserved.indexOf(value.charAt(i)) < 0 ? "" : "\\").append(value.charAt(i));
    }
    return escaped.toString();
  }

  private Markup scanned() {
    for (int at = 0; at < text.length(); ) {
      at = step(at);
    }
    return markup;
  }

  /** Scans the token that starts at this index, and returns the index after it. */
  private int step(int at) {
    char first = text.charAt(at);
    if (first == '\\'
        && at + 1 < text.length()
        && (version2 || (open.isEmpty() && "_*`[".indexOf(text.charAt(at + 1)) >= 0))) {
      markup.unit(at, at + 2, 1);
      return at + 2;
    }
    if (version2 && first == '>' && open.isEmpty() && (at == 0 || text.charAt(at - 1) == '\n')) {
      markup.lineMarker(at, at > 0 && text.charAt(text.lastIndexOf('\n', at - 2) + 1) == '>');
      return at + 1;
    }
    Opened inner = open.peek();
    int closerEnd = inner == null ? -1 : closerEnd(inner.marker(), at);
    if (inner != null && closerEnd >= 0) {
      open.pop();
      markup.span(inner.start(), inner.end(), at, closerEnd);
      return closerEnd;
    }
    String marker =
        inner != null && (!version2 || inner.marker().startsWith("`")) ? "" : markerAt(at);
    if (marker.isEmpty()) {
      return at + 1;
    }
    Matcher block = BLOCK_OPENER.matcher(text).region(at, text.length());
    int end = block.lookingAt() ? block.end() : at + marker.length();
    open.push(new Opened(marker, at, end));
    return end;
  }

  private String markerAt(int at) {
    for (String marker :
        version2
            ? List.of(FENCE, "`", "__", "_", "*", "~", "||", "![", "[")
            : List.of(FENCE, "`", "_", "*", "[")) {
      if (text.startsWith(marker, at)) {
        return marker;
      }
    }
    return "";
  }

  private int closerEnd(String marker, int at) {
    if (!marker.endsWith("[")) {
      boolean underline = version2 && marker.equals("_") && text.startsWith("__", at);
      return text.startsWith(marker, at) && !underline ? at + marker.length() : -1;
    }
    if (!text.startsWith("](", at)) {
      return text.charAt(at) == ']' ? at + 1 : -1;
    }
    int end = at;
    while (end < text.length() && text.charAt(end) != ')') {
      end += version2 && text.charAt(end) == '\\' ? 2 : 1;
    }
    return Math.min(end + 1, text.length());
  }
}
