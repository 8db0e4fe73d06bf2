package dev.switchboard.provider.telegram.send;

import dev.switchboard.channel.markup.Markdown;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes the values that {@link Markdown#literal} has marked into Telegram's older Markdown. That
 * markup has escapes only outside an entity, so an entity is closed before a character that would
 * end it, and opened again behind it.
 */
final class LegacyValues {
  private static final String MARKERS = "_*`[";
  private static final String FENCE = "```";
  private static final Pattern LANGUAGE = Pattern.compile("[^\\s`]*+\\n");
  private static final Pattern ENDS_BLOCK = Pattern.compile("`{3,}+|`++\\z");

  private final String text;
  private final StringBuilder out = new StringBuilder();

  private LegacyValues(String text) {
    this.text = text;
  }

  /** The author's own markup comes out as it went in. */
  static String write(String text) {
    LegacyValues writer = new LegacyValues(text);
    for (int at = 0; at < text.length(); ) {
      at = writer.step(at);
    }
    return writer.out.toString();
  }

  /** Writes the character or entity that starts at this index, and returns the index after it. */
  private int step(int at) {
    if (text.charAt(at) == '\\' && isMarker(at + 1)) {
      out.append(text, at, at + 2);
      return at + 2;
    }
    if (isMarker(at)) {
      protectBackslashes();
      return entity(at);
    }
    plain(Markdown.restore(text.substring(at, at + 1)));
    return at + 1;
  }

  private int entity(int at) {
    String opener = text.startsWith(FENCE, at) ? FENCE : text.substring(at, at + 1);
    String closer = opener.equals("[") ? "]" : opener;
    int contentEnd = text.indexOf(closer, at + opener.length());
    if (contentEnd < 0) {
      out.append(Markdown.restore(text.substring(at)));
      return text.length();
    }
    String content = Markdown.restore(text.substring(at + opener.length(), contentEnd));
    int end = contentEnd + closer.length();
    if (opener.equals(FENCE)) {
      Matcher language = LANGUAGE.matcher(content);
      String header = language.lookingAt() ? language.group() : "";
      inPieces(FENCE + header, content.substring(header.length()), FENCE, ENDS_BLOCK);
    } else if (opener.equals("[")) {
      return link(content, end);
    } else {
      inPieces(opener, content, closer, Pattern.compile(closer, Pattern.LITERAL));
    }
    return end;
  }

  private int link(String label, int labelEnd) {
    int urlEnd = text.startsWith("(", labelEnd) ? text.indexOf(')', labelEnd) : -1;
    String target =
        urlEnd < 0
            ? ""
            : Markdown.restore(text.substring(labelEnd, urlEnd)).replace(")", "%29") + ")";
    inPieces("[", label, "]" + target, Pattern.compile("]++"));
    if (urlEnd < 0 && text.startsWith(Markdown.literal("("), labelEnd)) {
      out.append("**"); // An empty entity keeps the value from becoming the link's URL.
    }
    return urlEnd < 0 ? labelEnd : urlEnd + 1;
  }

  private void inPieces(String opener, String content, String closer, Pattern ending) {
    int from = 0;
    for (Matcher end = ending.matcher(content); end.find(); from = end.end()) {
      if (end.start() > from) {
        out.append(opener).append(content, from, end.start()).append(closer);
      }
      plain(end.group());
    }
    if (from == 0 || from < content.length()) {
      out.append(opener).append(content, from, content.length()).append(closer);
    }
  }

  private void plain(String characters) {
    for (int i = 0; i < characters.length(); i++) {
      char character = characters.charAt(i);
      out.append(MARKERS.indexOf(character) < 0 ? "" : "\\").append(character);
    }
  }

  /** A value's last backslash would escape the marker behind it, except inside an entity. */
  private void protectBackslashes() {
    int start = out.length();
    while (start > 0 && out.charAt(start - 1) == '\\') {
      start--;
    }
    if (start < out.length()) {
      out.insert(start, '*').append('*');
    }
  }

  private boolean isMarker(int at) {
    return at < text.length() && MARKERS.indexOf(text.charAt(at)) >= 0;
  }
}
