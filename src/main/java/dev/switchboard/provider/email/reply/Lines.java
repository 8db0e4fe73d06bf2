package dev.switchboard.provider.email.reply;

import dev.switchboard.message.Text;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A mail's lines, and what each looks like on its own. */
final class Lines {
  /** Past this many, the rest of the text counts as one line. */
  private static final int MOST = 20_000;

  /** No mail program writes a longer marker, so no pattern ever sees a long line. */
  private static final int LONGEST_MARKER = 400;

  private static final String DECORATION = " -_=*~#+>:：";
  private static final Pattern LINK = Pattern.compile("<[^<>]*+>|\\(http[^()]*+\\)|[\\[\\]()]");

  private final String[] lines;
  private final String[] markers;

  Lines(String text) {
    lines = text.split("\n", MOST);
    markers = new String[lines.length];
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

  /** A line such as {@code >From here on} is a mailbox file's escape, and no quotation. */
  boolean isQuote(int at) {
    if (at >= lines.length) {
      return false;
    }
    String line = lines[at];
    boolean barred = line.startsWith("|") && line.indexOf('|', 1) < 0;
    boolean marked = line.startsWith(">") || line.startsWith(" >");
    return barred || (marked && !line.startsWith(">From ") && !isGroupWiseAttribution(at));
  }

  /** Such as {@code >>> Ann <ann@example.com> 5/4/2026 9:12 AM >>>}, above unmarked history. */
  boolean isGroupWiseAttribution(int at) {
    return lines[at].startsWith(">>> ") && marker(at).endsWith(" >>>") && marker(at).contains("@");
  }

  /** The first line at or after this one that holds something; {@link #size} if none does. */
  int nextFilled(int from) {
    int at = from;
    while (at < lines.length && isBlank(at)) {
      at++;
    }
    return at;
  }

  /** The line in lower case with plain spaces, for matching; empty if too long to be a marker. */
  String marker(int at) {
    if (markers[at] == null) {
      char[] plain = lines[at].length() > LONGEST_MARKER ? new char[0] : lines[at].toCharArray();
      for (int i = 0; i < plain.length; i++) {
        plain[i] = isInvisible(plain[i]) ? ' ' : plain[i];
      }
      markers[at] = new String(plain).strip().toLowerCase(Locale.ROOT);
    }
    return markers[at];
  }

  /** A line of dashes or the like. */
  boolean isRule(int at) {
    return marker(at).length() >= 2 && !isQuote(at) && undecorated(marker(at)).isEmpty();
  }

  boolean isSignatureMark(int at) {
    return marker(at).equals("--");
  }

  boolean isDeviceSignature(int at) {
    return marker(at).length() < 160
        && Phrases.DEVICE_SIGNATURE
            .matcher(LINK.matcher(marker(at)).replaceAll("").strip())
            .matches()
        && (!marker(at).startsWith("get ") || marker(at).contains("outlook for "));
  }

  /** Whether the line is this phrase, set off with dashes or a colon. */
  boolean isBanner(int at, Pattern phrase) {
    String words = undecorated(marker(at));
    return words.length() < marker(at).length() && phrase.matcher(words).matches();
  }

  /** Samsung's plain text runs the banner and all that follows it into one line. */
  boolean startsWithBanner(int at, Pattern phrase) {
    if (!lines[at].startsWith("-----")) {
      return false;
    }
    String words = undecorated(Text.cut(lines[at], 80).toLowerCase(Locale.ROOT));
    Matcher banner = phrase.matcher(words);
    return banner.lookingAt() && words.startsWith(" -----", banner.end());
  }

  static String undecorated(String marker) {
    int start = 0;
    int end = marker.length();
    while (start < end && DECORATION.indexOf(marker.charAt(start)) >= 0) {
      start++;
    }
    while (start < end && DECORATION.indexOf(marker.charAt(end - 1)) >= 0) {
      end--;
    }
    return marker.substring(start, end);
  }

  private static boolean isInvisible(char c) {
    return c <= ' ' || (c > 127 && (Text.isSpace(c) || Character.getType(c) == Character.FORMAT));
  }
}
