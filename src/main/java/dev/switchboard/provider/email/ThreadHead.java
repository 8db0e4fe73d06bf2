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
 * What the next mail of a thread must repeat, for mail programs to show it in that thread.
 *
 * @param references Message-IDs without brackets, oldest first; the last is the one to answer
 * @param index Outlook's Thread-Index
 */
public record ThreadHead(String subject, List<String> references, @Nullable String index) {

  private static final Pattern REPLY_PREFIXES =
      Pattern.compile("(?i)^(?:(?:re|aw|sv|antw|res|rif|odp)\\s*+:\\s*+)++");
  private static final int MOST_REFERENCES = 20;
  private static final int LONGEST_SUBJECT = 900;
  private static final Pattern ID = Pattern.compile("[\\p{Graph}&&[^<>]]{1,250}");
  private static final Pattern INDEX = Pattern.compile("[A-Za-z0-9+/]{30,600}={0,2}");

  /** Senders wrote these, and they go into headers, so only what is well formed is kept. */
  public ThreadHead {
    subject = Text.cut(oneLine(subject), LONGEST_SUBJECT);
    List<String> kept =
        new ArrayList<>(references.stream().filter(id -> ID.matcher(id).matches()).toList());
    if (kept.size() > MOST_REFERENCES) {
      kept.subList(1, kept.size() - MOST_REFERENCES + 1).clear();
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
        Text.cut(requireNonNullElse(mail.subject(), ""), LONGEST_SUBJECT),
        references,
        mail.headers().first("thread-index"));
  }

  /** A reply with no subject of its own leaves the thread's. */
  ParsedItem.ReplyContext asContext() {
    String written = Json.write(this);
    return topic(subject).isEmpty()
        ? before ->
            before == null
                ? written
                : Json.write(
                    new ThreadHead(
                        Json.read(before, ThreadHead.class).subject(), references, index))
        : before -> written;
  }

  /** A subject without the marks of an answer. */
  public static String topic(String subject) {
    return REPLY_PREFIXES.matcher(subject).replaceFirst("");
  }

  public static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]++", " ").strip();
  }
}
