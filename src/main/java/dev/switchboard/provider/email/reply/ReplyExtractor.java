package dev.switchboard.provider.email.reply;

import dev.switchboard.message.Text;
import dev.switchboard.provider.email.mime.Bodies;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * Removes the quoted history and a marked signature from a mail. It keeps quotations that the
 * sender answers inline, and it keeps a forwarded mail.
 */
public final class ReplyExtractor {
  /** If more lines than this follow a {@code --} line, they are content and not a signature. */
  private static final int MAX_SIGNATURE_LINES = 10;

  /** A range of quoted lines, which includes their introduction. The end is exclusive. */
  private record Quotation(int start, int end, boolean introduced) {}

  private final Lines lines;
  private final boolean forward;
  private final List<Quotation> quotations = new ArrayList<>();
  private int start;
  private int end;

  private ReplyExtractor(String text, boolean forward) {
    this.lines = new Lines(text);
    this.forward = forward;
    this.start = lines.nextNonBlank(0);
    this.end = lines.size();
  }

  /** Returns the reply, or the whole text if nothing would be left of it. */
  public static String of(Bodies bodies, String subject) {
    String text = bodies.plain() == null ? "" : bodies.plain();
    if (bodies.html() != null && bodies.htmlLeads()) {
      text = HtmlText.of(bodies.html());
    }
    boolean forward =
        Phrases.FORWARD_SUBJECT
            .matcher(Text.cut(subject, 150).toLowerCase(Locale.ROOT))
            .lookingAt();
    String reply = new ReplyExtractor(text, forward).read();
    return reply.isEmpty() ? text.strip() : reply;
  }

  private String read() {
    if (findHistory()) {
      dropQuotations();
      dropSignature();
    }
    StringJoiner kept = new StringJoiner("\n");
    for (int at = start; at < end; at++) {
      kept.add(lines.get(at));
    }
    return kept.toString().strip();
  }

  /** Finds the quotations, and ends the reply at unquoted history. Returns false for a forward. */
  private boolean findHistory() {
    int at = start;
    while (at < end) {
      if (lines.isBanner(at, Phrases.FORWARDED_MESSAGE)) {
        return false;
      }
      int introduction = lines.isQuote(at) ? 0 : introduction(at);
      if (introduction == 0 && !lines.isQuote(at)) {
        at = lines.nextNonBlank(afterCode(at));
        continue;
      }
      if (forward) {
        return false;
      }
      int body = lines.nextNonBlank(at + introduction);
      if (lines.isQuote(body)) {
        quotations.add(new Quotation(at, endOfQuote(body), introduction > 0));
        at = lines.nextNonBlank(quotations.get(quotations.size() - 1).end());
      } else if (at == start && Introductions.attribution(lines, at) > 0) {
        // The mail starts with an attribution, so the reply must be below it.
        start = body;
        at = body;
      } else {
        end = at;
      }
    }
    return true;
  }

  private int introduction(int at) {
    if (lines.isBanner(at, Phrases.ORIGINAL_MESSAGE)
        || lines.startsWithBanner(at, Phrases.ORIGINAL_MESSAGE)) {
      int next = lines.nextNonBlank(at + 1);
      return next - at + (next < end ? Introductions.headerBlock(lines, next) : 0);
    }
    int attribution = Introductions.attribution(lines, at);
    return attribution > 0 ? attribution : Introductions.headerBlock(lines, at);
  }

  /** Returns the next line, and skips a fenced code block that starts here. */
  private int afterCode(int at) {
    if (lines.get(at).startsWith("```")) {
      for (int close = at + 1; close < end; close++) {
        if (lines.get(close).startsWith("```")) {
          return close + 1;
        }
      }
    }
    return at + 1;
  }

  private int endOfQuote(int first) {
    int last = first;
    while (lines.isQuote(lines.nextNonBlank(last + 1))) {
      last = lines.nextNonBlank(last + 1);
    }
    return last + 1;
  }

  private void dropQuotations() {
    for (int i = quotations.size() - 1; i >= 0; i--) {
      Quotation last = quotations.get(i);
      if (isAnswered(last)) {
        break;
      }
      end = last.start();
    }
    // One whole mail quoted at the top, with the reply below it, is history too.
    if (quotations.size() == 1) {
      Quotation only = quotations.get(0);
      start = only.introduced() && only.start() == start && only.end() < end ? only.end() : start;
    }
  }

  /** Returns true if the sender's own text follows, and not merely a signature or a footer. */
  private boolean isAnswered(Quotation quotation) {
    for (int at = quotation.end(); at < end; at++) {
      if (lines.isSignatureMark(at) || (lines.isRule(at) && lines.normalized(at).length() > 20)) {
        return false;
      }
      if (!isFiller(at)) {
        return !isDisclaimer(at);
      }
    }
    return false;
  }

  /** Reads two lines, because a keyword such as "confidential" may be on the second. */
  private boolean isDisclaimer(int at) {
    String opening =
        Text.cut(lines.get(at), 200) + " " + (at + 1 < end ? lines.normalized(at + 1) : "");
    return Phrases.DISCLAIMER.matcher(opening.toLowerCase(Locale.ROOT)).lookingAt();
  }

  private void dropSignature() {
    int nonBlank = 0;
    for (int at = end - 1; at > start && nonBlank <= MAX_SIGNATURE_LINES; at--) {
      if (lines.isQuote(at) || lines.get(at).startsWith("```")) {
        break;
      }
      end = lines.isSignatureMark(at) ? at : end;
      nonBlank += lines.isBlank(at) ? 0 : 1;
    }
    while (end > start && isFiller(end - 1)) {
      end--;
    }
  }

  private boolean isFiller(int at) {
    return lines.isBlank(at) || lines.isRule(at) || lines.isDeviceSignature(at);
  }
}
