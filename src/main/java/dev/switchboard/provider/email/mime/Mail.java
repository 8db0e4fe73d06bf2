package dev.switchboard.provider.email.mime;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One mail, whichever provider delivered it and however it was encoded.
 *
 * @param truncated true if a body was over the limit; the whole body is then an attachment
 */
public record Mail(
    Headers headers,
    @Nullable MailAddress from,
    List<MailAddress> to,
    List<MailAddress> cc,
    String subject,
    @Nullable String messageId,
    @Nullable Instant date,
    Bodies bodies,
    List<FilePart> attachments,
    boolean truncated) {

  /** A pattern for what gateways and lists put before a subject, such as {@code [EXTERNAL]}. */
  public static final String SUBJECT_TAGS =
      "(?:(?:\\[[^\\[\\]]{1,40}+]:?|ext(?:ern(?:al)?)?:) *+){0,3}";

  /** Returns the length of the text that this mail holds in memory. */
  public int characters() {
    return Stream.concat(
            Stream.of(bodies.plain(), bodies.html()),
            headers.fields().stream().map(Headers.Field::value))
        .filter(Objects::nonNull)
        .mapToInt(String::length)
        .sum();
  }

  /** Returns the ids of the earlier mails in the thread, the most recent first. */
  public List<String> ancestors() {
    List<String> references = new ArrayList<>(ids("references"));
    Collections.reverse(references);
    // Some programs write "Message from <address> of Monday <id>", and the address is no id.
    Set<String> addresses =
        Stream.of(Stream.ofNullable(from), to.stream(), cc.stream())
            .flatMap(each -> each)
            .map(MailAddress::address)
            .collect(Collectors.toSet());
    List<String> parents = ids("in-reply-to");
    return Stream.of(
            references.stream().limit(1).filter(parents::contains),
            parents.stream(),
            references.stream())
        .flatMap(each -> each)
        .filter(id -> !addresses.contains(id.toLowerCase(Locale.ROOT)))
        .distinct()
        .toList();
  }

  private List<String> ids(String header) {
    return headers.all(header).stream().flatMap(field -> MessageIds.in(field).stream()).toList();
  }
}
