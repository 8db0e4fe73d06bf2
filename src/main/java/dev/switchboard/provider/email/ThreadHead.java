package dev.switchboard.provider.email;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.ParsedItem;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.mime.Mail;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the next mail of a thread must repeat, for mail programs to show it in that thread. It is
 * stored as JSON, as the conversation's reply context.
 *
 * @param references Message-IDs without brackets, oldest first; the last is the one to answer
 * @param index Outlook's Thread-Index
 */
public record ThreadHead(String subject, List<String> references, @Nullable String index) {
  private static final Pattern REPLY_PREFIXES =
      Pattern.compile("(?i)^(?:(?:re|aw|sv|antw|res|rif|odp)\\s*+:\\s*+)++");
  private static final int MAX_REFERENCES = 20;
  private static final int MAX_SUBJECT_LENGTH = 900;
  private static final Pattern ID = Pattern.compile("[\\p{Graph}&&[^<>]]{1,250}");
  private static final Pattern INDEX = Pattern.compile("[A-Za-z0-9+/]{30,600}={0,2}");

  /**
   * Senders supply these values and outgoing headers repeat them, so malformed ones are dropped.
   */
  public ThreadHead {
    subject = Text.cut(oneLine(subject), MAX_SUBJECT_LENGTH);
    List<String> kept =
        new ArrayList<>(references.stream().filter(id -> ID.matcher(id).matches()).toList());
    if (kept.size() > MAX_REFERENCES) {
      kept.subList(1, kept.size() - MAX_REFERENCES + 1).clear();
    }
    references = kept;
    index = index != null && INDEX.matcher(index.strip()).matches() ? index.strip() : null;
  }

  static ThreadHead of(Mail mail) {
    List<String> references = new ArrayList<>(mail.ancestors());
    Collections.reverse(references);
    if (mail.messageId() != null) {
      references.add(mail.messageId());
    }
    return new ThreadHead(
        Text.cut(requireNonNullElse(mail.subject(), ""), MAX_SUBJECT_LENGTH),
        references,
        mail.headers().first("thread-index"));
  }

  /** Makes this the conversation's reply context, but keeps the old subject if this has none. */
  ParsedItem.ReplyContextUpdate asContext() {
    String written = Json.write(this);
    boolean hasSubject = !topic(subject).isEmpty();
    return before ->
        hasSubject || before == null
            ? written
            : Json.write(
                new ThreadHead(Json.read(before, ThreadHead.class).subject(), references, index));
  }

  /** Returns the subject without prefixes such as "Re:". */
  public static String topic(String subject) {
    return REPLY_PREFIXES.matcher(subject).replaceFirst("");
  }

  public static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]++", " ").strip();
  }
}
