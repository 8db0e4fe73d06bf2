package dev.switchboard.provider.email.reply;

import dev.switchboard.message.Text;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a mail's text into lines, and classifies each line on its own. */
final class Lines {
  /** Past this many, the rest of the text counts as one line. */
  private static final int MAX_LINES = 20_000;

  /** Mail programs write no longer attribution or banner, so longer lines are never matched. */
  private static final int MAX_MATCHED_LENGTH = 400;

  private static final String DECORATION = " -_=*~#+>:：";
  private static final Pattern LINK = Pattern.compile("<[^<>]*+>|\\(http[^()]*+\\)|[\\[\\]()]");

  private final String[] lines;
  private final String[] normalizedLines;

  Lines(String text) {
    lines = text.split("\n", MAX_LINES);
    normalizedLines = new String[lines.length];
  }

  int size() {
    return lines.length;
  }

  String get(int at) {
    return lines[at];
  }

  boolean isBlank(int at) {
    String line = lines[at];
    for (int i = 0; i < line.length(); i++) {
      if (!isInvisible(line.charAt(i))) {
        return false;
      }
    }
    return true;
  }

  /** A line such as {@code >From here on} is an mbox escape, and not a quotation. */
  boolean isQuote(int at) {
    if (at >= lines.length) {
      return false;
    }
    String line = lines[at];
    boolean startsWithBar = line.startsWith("|") && line.indexOf('|', 1) < 0;
    boolean startsWithBracket = line.startsWith(">") || line.startsWith(" >");
    return startsWithBar
        || (startsWithBracket && !line.startsWith(">From ") && !isGroupWiseAttribution(at));
  }

  /** GroupWise writes {@code >>> Ann <ann@example.com> 5/4/2026 9:12 AM >>>} above the history. */
  boolean isGroupWiseAttribution(int at) {
    return lines[at].startsWith(">>> ")
        && normalized(at).endsWith(" >>>")
        && normalized(at).contains("@");
  }

  /** Returns the first line from here that is not blank, or {@link #size} if there is none. */
  int nextNonBlank(int from) {
    int at = from;
    while (at < lines.length && isBlank(at)) {
      at++;
    }
    return at;
  }

  /** Returns the line in lower case with plain spaces, or "" if it is too long to be matched. */
  String normalized(int at) {
    if (normalizedLines[at] == null) {
      char[] plain =
          lines[at].length() > MAX_MATCHED_LENGTH ? new char[0] : lines[at].toCharArray();
      for (int i = 0; i < plain.length; i++) {
        plain[i] = isInvisible(plain[i]) ? ' ' : plain[i];
      }
      normalizedLines[at] = new String(plain).strip().toLowerCase(Locale.ROOT);
    }
    return normalizedLines[at];
  }

  /** Returns true for a horizontal rule, such as a line of dashes. */
  boolean isRule(int at) {
    return normalized(at).length() >= 2 && !isQuote(at) && undecorated(normalized(at)).isEmpty();
  }

  boolean isSignatureMark(int at) {
    return normalized(at).equals("--");
  }

  boolean isDeviceSignature(int at) {
    return normalized(at).length() < 160
        && Phrases.DEVICE_SIGNATURE
            .matcher(LINK.matcher(normalized(at)).replaceAll("").strip())
            .matches()
        && (!normalized(at).startsWith("get ") || normalized(at).contains("outlook for "));
  }

  /** Returns true if the line is this phrase, set off with dashes or a colon. */
  boolean isBanner(int at, Pattern phrase) {
    String text = undecorated(normalized(at));
    return text.length() < normalized(at).length() && phrase.matcher(text).matches();
  }

  /** Samsung's plain text runs the banner and all that follows it into one line. */
  boolean startsWithBanner(int at, Pattern phrase) {
    if (!lines[at].startsWith("-----")) {
      return false;
    }
    String text = undecorated(Text.cut(lines[at], 80).toLowerCase(Locale.ROOT));
    Matcher banner = phrase.matcher(text);
    return banner.lookingAt() && text.startsWith(" -----", banner.end());
  }

  static String undecorated(String normalized) {
    int start = 0;
    int end = normalized.length();
    while (start < end && DECORATION.indexOf(normalized.charAt(start)) >= 0) {
      start++;
    }
    while (start < end && DECORATION.indexOf(normalized.charAt(end - 1)) >= 0) {
      end--;
    }
    return normalized.substring(start, end);
  }

  private static boolean isInvisible(char c) {
    return c <= ' ' || (c > 127 && (Text.isSpace(c) || Character.getType(c) == Character.FORMAT));
  }
}
