package dev.switchboard.harness;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses MarkdownV2 by Telegram's published rules, independently of the product's code. */
public final class MarkdownV2 {
  private static final String RESERVED = "_*[]()~`>#+-=|{}.!";

  private final String source;
  private final StringBuilder shown = new StringBuilder();
  private final Deque<String> open = new ArrayDeque<>();
  private final List<String> entities = new ArrayList<>();
  private int at;

  private MarkdownV2(String source) {
    this.source = source;
  }

  /** Returns the text that the user sees, and throws where Telegram says "can't parse entities". */
  public static String shown(String source) {
    return parse(source).shown();
  }

  static TelegramText parse(String source) {
    MarkdownV2 reader = new MarkdownV2(source);
    while (reader.at < source.length()) {
      reader.step();
    }
    if (!reader.open.isEmpty()) {
      throw new IllegalArgumentException("No end of the entity " + reader.open.peek());
    }
    return new TelegramText(reader.shown.toString(), reader.entities);
  }

  private void step() {
    char next = source.charAt(at);
    String inner = open.isEmpty() ? "" : open.peek();
    if (isEscape()) {
      shown.append(source.charAt(at + 1));
      at += 2;
    } else if (inner.startsWith("`") ? next != '`' : RESERVED.indexOf(next) < 0) {
      shown.append(next);
      at++;
    } else if (inner.equals("[") && take("]")) {
      open.pop();
      entities.add(linkTarget());
    } else if (!inner.isEmpty()
        && !inner.equals("[")
        && !(inner.equals("_") && source.startsWith("__", at))
        && take(inner)) {
      open.pop();
      entities.add("");
    } else if (next == '>' && (at == 0 || source.charAt(at - 1) == '\n')) {
      at++;
    } else {
      opener();
    }
  }

  private void opener() {
    for (String marker : List.of("```", "`", "__", "_", "*", "~", "||", "[")) {
      if (take(marker)) {
        open.push(marker);
        Matcher language =
            Pattern.compile("[^\\s`]*\\n").matcher(source).region(at, source.length());
        at = marker.equals("```") && language.lookingAt() ? language.end() : at;
        return;
      }
    }
    throw new IllegalArgumentException(
        "Character " + (int) source.charAt(at) + " at " + at + " is reserved and must be escaped");
  }

  private String linkTarget() {
    StringBuilder url = new StringBuilder();
    if (take("(")) {
      while (!take(")")) {
        if (at >= source.length()) {
          throw new IllegalArgumentException("No end of a URL");
        }
        at += isEscape() ? 2 : 1;
        url.append(source.charAt(at - 1));
      }
    }
    return url.toString();
  }

  private boolean isEscape() {
    return source.charAt(at) == '\\'
        && at + 1 < source.length()
        && source.charAt(at + 1) > 0
        && source.charAt(at + 1) <= 126;
  }

  private boolean take(String marker) {
    boolean found = source.startsWith(marker, at);
    at += found ? marker.length() : 0;
    return found;
  }
}
