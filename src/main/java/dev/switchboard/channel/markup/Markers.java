package dev.switchboard.channel.markup;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Writes runs in a language whose markers nest, opening and closing as few as it can. */
public final class Markers {
  private final StringBuilder out = new StringBuilder();
  private final List<Pair> open = new ArrayList<>();

  public record Pair(String opener, String closer) {}

  /** The text must be escaped already. Markers keep off the spaces at a marked text's ends. */
  public void write(String text, List<Pair> wanted) {
    int kept = 0;
    while (kept < open.size() && wanted.contains(open.get(kept))) {
      kept++;
    }
    closeDownTo(kept);
    String words = text.stripLeading();
    out.append(text, 0, text.length() - words.length());
    if (!words.isEmpty()) {
      for (Pair pair : wanted) {
        if (!open.contains(pair)) {
          open.add(pair);
          out.append(pair.opener());
        }
      }
      out.append(words);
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

  /** WhatsApp and Telegram agree on these three. */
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
