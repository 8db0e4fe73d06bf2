package dev.switchboard.provider.email.reply;

import java.util.regex.Pattern;

/** Recognises the lines with which a mail program introduces an earlier mail. */
final class Introductions {
  private static final int MAX_WRAPPED_LINES = 5;
  private static final int MAX_HEADER_LINES = 12;
  private static final Pattern TIME = Pattern.compile("\\d[:.h]\\d\\d(?!\\d)");
  private static final Pattern DATE =
      Pattern.compile("(?<!\\d)(?:19|20)\\d\\d(?!\\d)|\\d[/.-]\\d\\d?+[/.-]\\d\\d");

  private Introductions() {}

  /** Returns the line count of an attribution ("On Monday, Ann wrote:") that starts here, or 0. */
  static int attribution(Lines lines, int start) {
    String first = lines.normalized(start);
    if (lines.isGroupWiseAttribution(start) || isAttribution(first, lines, start + 1)) {
      return 1;
    }
    if (!couldBeWrapped(first)) {
      return 0;
    }
    StringBuilder joined = new StringBuilder(first);
    for (int at = start + 1; at < Math.min(lines.size(), start + MAX_WRAPPED_LINES); at++) {
      String line = lines.normalized(at);
      boolean isOwnAttribution =
          DATE.matcher(line).find() && TIME.matcher(line).find() && namesAuthor(line);
      if ((lines.isQuote(at) && !endsInsideAddress(joined))
          || isOwnAttribution
          || (line.isEmpty()
              && !lines.normalized(Math.min(at + 1, lines.size() - 1)).startsWith("<"))) {
        return 0;
      }
      joined.append(' ').append(line);
      if (!endsInsideAddress(joined) && isAttribution(joined.toString().strip(), lines, at + 1)) {
        return at - start + 1;
      }
    }
    return 0;
  }

  /** Inside an address, a {@code >} on the next line closes it and does not mark a quotation. */
  private static boolean endsInsideAddress(CharSequence text) {
    return text.chars().map(c -> c == '<' ? 1 : c == '>' ? -1 : 0).sum() > 0;
  }

  private static boolean namesAuthor(String line) {
    return line.indexOf('@') >= 0 || Phrases.WROTE.matcher(line).find();
  }

  private static boolean couldBeWrapped(String line) {
    boolean startsWithOpener = Phrases.OPENER.matcher(line).lookingAt();
    if (line.indexOf('@') >= 0) {
      return (DATE.matcher(line).find() && (startsWithOpener || TIME.matcher(line).find()))
          || Phrases.WROTE.matcher(line).find();
    }
    return (startsWithOpener || line.endsWith("<"))
        && DATE.matcher(line).find()
        && ".!?".indexOf(line.charAt(line.length() - 1)) < 0;
  }

  /** Unless quoted lines follow, an attribution needs a date or an address to differ from prose. */
  private static boolean isAttribution(String text, Lines lines, int next) {
    boolean colon = text.endsWith(":") || text.endsWith("：");
    if (!colon && !text.endsWith(">") && !text.endsWith("--") && !text.endsWith("wrote")) {
      return false;
    }
    boolean wrote = Phrases.WROTE.matcher(text).find();
    boolean address = text.indexOf('@') >= 0;
    boolean date = DATE.matcher(text).find();
    boolean time = TIME.matcher(text).find();
    if (lines.isQuote(lines.nextNonBlank(next))) {
      return wrote || (date && (address || time)) || text.endsWith(">:");
    }
    if (wrote) {
      return address
          ? date || time || text.startsWith("--")
          : date && time && Phrases.OPENER.matcher(Lines.undecorated(text)).lookingAt();
    }
    return colon && date && time && text.endsWith(">:");
  }

  /** Returns the line count of a "From: Sent: To: Subject:" block that starts here, or 0. */
  static int headerBlock(Lines lines, int start) {
    if (label(lines, start).isEmpty()) {
      return 0;
    }
    int labels = 0;
    int end = start;
    int fromAt = -1;
    boolean subject = false;
    boolean sent = false;
    boolean address = false;
    boolean date = false;
    int limit = Math.min(lines.size(), start + MAX_HEADER_LINES);
    // One line without a label is a wrapped value or a gap; two end the block.
    for (int at = start; at < limit && at <= end + 1 && !lines.isQuote(at); at++) {
      String label = label(lines, at);
      if (!label.isEmpty()) {
        labels++;
        end = at + 1;
        fromAt = fromAt < 0 && Phrases.FROM_LABELS.contains(label) ? at : fromAt;
        subject |= Phrases.SUBJECT_LABELS.contains(label);
        sent |= Phrases.SENT_LABELS.contains(label);
        address |= lines.get(at).indexOf('@') >= 0;
        date |=
            DATE.matcher(lines.normalized(at)).find() || TIME.matcher(lines.normalized(at)).find();
      }
    }
    boolean belowRule = start > 0 && lines.isRule(start - 1);
    // GMX and WEB.DE put the date first.
    boolean startsLikeHeaders =
        fromAt == start
            || (fromAt > start && (belowRule || Phrases.SENT_LABELS.contains(label(lines, start))));
    boolean otherLanguage = belowRule && labels >= 4 && lines.get(start).indexOf('@') >= 0 && date;
    // A contact form has a sender and a subject too, but it has no date.
    boolean describesMail = sent || (subject && belowRule) || (date && (subject || address));
    return (labels >= 3 && startsLikeHeaders && describesMail) || otherLanguage ? end - start : 0;
  }

  private static String label(Lines lines, int at) {
    String line = lines.normalized(at);
    int colon = line.replace('：', ':').indexOf(':');
    return colon < 1 || colon > 20 ? "" : Lines.undecorated(line.substring(0, colon));
  }
}
