package dev.switchboard.provider.whatsapp.send;

import dev.switchboard.channel.markup.Markdown;
import dev.switchboard.channel.markup.Markers;
import dev.switchboard.channel.markup.Markup;
import dev.switchboard.channel.markup.StyledRun;
import java.util.Arrays;
import java.util.List;

/** Writes and scans WhatsApp's formatting, which has no escapes. Markers count towards limits. */
public final class WhatsAppMarkup {
  private static final String MARKERS = "*_~`";
  private static final String FENCE = "```";

  private WhatsAppMarkup() {}

  public static String fromMarkdown(String markdown) {
    Markers out = new Markers();
    for (StyledRun run : Markdown.read(markdown, url -> false)) {
      switch (run.kind()) {
        case CODE -> out.write("`" + run.text() + "`", List.of());
        case CODE_BLOCK -> out.write(FENCE + run.text().stripTrailing() + FENCE, List.of());
        default -> out.write(run.text(), Markers.of(run.styles()));
      }
    }
    return out.finish();
  }

  /** A marker opens before a word and closes behind one, on the same line. */
  public static Markup scan(String text) {
    Markup markup = new Markup(text, /* markersCount= */ true);
    int[] openedAt = new int[MARKERS.length()];
    Arrays.fill(openedAt, -1);
    int at = 0;
    while (at < text.length()) {
      int fenceEnd = text.startsWith(FENCE, at) ? text.indexOf(FENCE, at + FENCE.length() + 1) : -1;
      int marker = MARKERS.indexOf(text.charAt(at));
      if (fenceEnd >= 0) {
        markup.span(at, at + FENCE.length(), fenceEnd, fenceEnd + FENCE.length());
        at = fenceEnd + FENCE.length() - 1;
      } else if (text.charAt(at) == '\n') {
        Arrays.fill(openedAt, -1);
      } else if (marker >= 0
          && openedAt[marker] >= 0
          && at > openedAt[marker] + 1
          && isWordEdge(text, at - 1, at + 1)) {
        markup.span(openedAt[marker], openedAt[marker] + 1, at, at + 1);
        openedAt[marker] = -1;
      } else if (marker >= 0 && isWordEdge(text, at + 1, at - 1)) {
        openedAt[marker] = at;
      }
      at++;
    }
    return markup;
  }

  private static boolean isWordEdge(String text, int inner, int outer) {
    return inner < text.length()
        && !Character.isWhitespace(text.charAt(inner))
        && (outer < 0 || outer == text.length() || !Character.isLetterOrDigit(text.charAt(outer)));
  }
}
