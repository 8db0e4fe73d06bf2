package dev.switchboard.channel.markup;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Writes styled text in a markup whose markers nest, using as few markers as possible. */
public final class Markers {
  private final StringBuilder out = new StringBuilder();
  private final List<Pair> open = new ArrayList<>();

  public record Pair(String opener, String closer) {}

  /** Appends text that is already escaped. Spaces at its ends are put outside the markers. */
  public void write(String text, List<Pair> wanted) {
    int kept = 0;
    while (kept < open.size() && wanted.contains(open.get(kept))) {
      kept++;
    }
    closeDownTo(kept);
    String content = text.stripLeading();
    out.append(text, 0, text.length() - content.length());
    if (!content.isEmpty()) {
      for (Pair pair : wanted) {
        if (!open.contains(pair)) {
          open.add(pair);
          out.append(pair.opener());
        }
      }
      out.append(content);
    }
  }

  public String finish() {
    closeDownTo(0);
    return out.toString();
  }

  private void closeDownTo(int depth) {
    if (open.size() > depth) {
      int end = out.length();
      while (Character.isWhitespace(out.charAt(end - 1))) {
        end--;
      }
      String spaces = out.substring(end);
      out.setLength(end);
      while (open.size() > depth) {
        out.append(open.remove(open.size() - 1).closer());
      }
      out.append(spaces);
    }
  }

  /** Returns the markers that chat apps commonly use for these styles. */
  public static List<Pair> of(Set<StyledRun.Style> styles) {
    List<Pair> pairs = new ArrayList<>();
    for (StyledRun.Style style : StyledRun.Style.values()) {
      String marker =
          switch (style) {
            case BOLD -> "*";
            case ITALIC -> "_";
            case STRUCK -> "~";
          };
      if (styles.contains(style)) {
        pairs.add(new Pair(marker, marker));
      }
    }
    return pairs;
  }
}
