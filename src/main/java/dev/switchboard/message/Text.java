package dev.switchboard.message;

/** Makes a sender's text safe to store and to cut. */
public final class Text {
  private Text() {}

  /** Drops NUL and replaces lone surrogates: PostgreSQL and UTF-8 can hold neither. */
  public static String clean(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == 0 || Character.isSurrogate(c)) {
        StringBuilder cleaned = new StringBuilder(text.length());
        text.codePoints()
            .filter(point -> point != 0)
            .map(point -> Character.getType(point) == Character.SURROGATE ? 0xFFFD : point)
            .forEach(cleaned::appendCodePoint);
        return cleaned.toString();
      }
    }
    return text;
  }

  /** Shortens the text to this many code points, without splitting a surrogate pair. */
  public static String cut(String text, int codePoints) {
    if (text.length() <= codePoints || text.codePointCount(0, text.length()) <= codePoints) {
      return text;
    }
    return text.substring(0, text.offsetByCodePoints(0, codePoints));
  }

  /** Returns true for white space, including the no-break spaces that phone keyboards insert. */
  public static boolean isSpace(int codePoint) {
    return Character.isWhitespace(codePoint)
        || Character.isSpaceChar(codePoint)
        || codePoint == 0x85;
  }
}
