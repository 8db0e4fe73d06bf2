package dev.switchboard.channel.markup;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Escapes and scans the HTML of a chat message. It assumes that every tag has a closing tag. */
public final class HtmlMarkup {
  private static final Pattern TOKEN = Pattern.compile("<(/?)[^<>]*+>|&#?\\w{1,10}+;");

  private record Opened(int start, int end) {}

  private HtmlMarkup() {}

  /** Writes the apostrophe as a number, because chat providers know only four named entities. */
  public static String escape(String value) {
    return value
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  public static Markup scan(String html) {
    Markup markup = new Markup(html, /* markersCount= */ false);
    Deque<Opened> open = new ArrayDeque<>();
    for (Matcher token = TOKEN.matcher(html); token.find(); ) {
      if (token.group(1) == null) {
        // A numbered entity may stand for a surrogate pair.
        markup.unit(token.start(), token.end(), token.group().length() > 7 ? 2 : 1);
      } else if (token.group(1).isEmpty()) {
        open.push(new Opened(token.start(), token.end()));
      } else if (!open.isEmpty()) {
        Opened tag = open.pop();
        markup.span(tag.start(), tag.end(), token.start(), token.end());
      }
    }
    return markup;
  }
}
