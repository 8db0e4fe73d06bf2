package dev.switchboard.provider.email.automatic;

import dev.switchboard.provider.email.mime.Mail;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says whether a bounce is about a mail's main recipient, or only about its cc and bcc. */
public final class BouncedRecipients {
  private static final Set<String> RECIPIENT_FIELDS =
      Set.of("original-recipient", "final-recipient", "action", "status", "diagnostic-code");

  /** An alias that was "expanded" is not among these, because its members may have failed. */
  private static final Set<String> UNDER_WAY_OR_ARRIVED = Set.of("delayed", "relayed", "delivered");

  private static final Pattern QUOTED_HEADER =
      Pattern.compile(
          "(?im)^[> \\t]{0,8}+(?:received|return-path|from|to|cc|message-id|dkim-signature):");
  private static final Pattern LISTED_ADDRESS =
      Pattern.compile("(?m)^[ \\t<\"*-]{0,12}+([^\\s<>\"@]{1,64}+@[\\w.-]{1,255}+)");

  private final Bounce bounce;
  private final List<Entry> entries;

  /** The text in which a bounce without fields names its recipients, in lower case. */
  private final String notice;

  /**
   * What is reported of one recipient.
   *
   * @param original the address as it was sent to, which differs from the final one if the mail was
   *     forwarded
   */
  private record Entry(@Nullable String original, Bounce details) {
    /** Returns the address that the mail was sent to, or "" if the entry names none of them. */
    String among(Set<String> sentTo) {
      return Stream.of(original, details.recipient())
          .filter(Objects::nonNull)
          .map(BouncedRecipients::lowerCase)
          .filter(sentTo::contains)
          .findFirst()
          .orElse("");
    }
  }

  private BouncedRecipients(Bounce bounce, List<Entry> entries, String notice) {
    this.bounce = bounce;
    this.entries = entries;
    this.notice = notice;
  }

  /** Reads RFC 3464's fields, or else X-Failed-Recipients, or else the list in the text. */
  public static BouncedRecipients of(Mail mail, Bounce bounce) throws IOException {
    List<Entry> reported = reported(Bounce.reportIn(mail), bounce);
    if (!reported.isEmpty()) {
      return new BouncedRecipients(bounce, reported, "");
    }
    String notice = QUOTED_HEADER.split(Bounce.textOf(mail), 2)[0];
    List<String> header = mail.headers().all("x-failed-recipients");
    Stream<String> addresses =
        header.isEmpty()
            ? LISTED_ADDRESS.matcher(notice).results().map(match -> match.group(1))
            : header.stream().flatMap(list -> Stream.of(list.split(",")));
    List<Entry> listed =
        addresses.map(address -> new Entry(null, named(bounce, address.strip()))).toList();
    return new BouncedRecipients(bounce, listed, lowerCase(notice));
  }

  /**
   * Returns the main recipient's failure. It is empty only if the bounce shows that others failed
   * and this one did not. An unknown address may be where the recipient forwards their mail.
   */
  public Optional<Bounce> failureOf(String to, Collection<String> copies) {
    String main = lowerCase(to);
    Set<String> sentTo =
        Stream.concat(Stream.of(to), copies.stream())
            .map(BouncedRecipients::lowerCase)
            .collect(Collectors.toSet());
    List<Entry> failed = entries.stream().filter(entry -> entry.details.isFailure()).toList();
    Optional<Bounce> own = firstFor(main, failed, sentTo);
    if (own.isPresent()) {
      return own;
    }
    if (failed.isEmpty() || sentTo.size() == 1 || mentions(main)) {
      return Optional.of(bounce);
    }
    boolean isWell =
        firstFor(main, entries, sentTo)
            .map(Bounce::action)
            .filter(UNDER_WAY_OR_ARRIVED::contains)
            .isPresent();
    return isWell ? Optional.empty() : firstFor("", failed, sentTo);
  }

  /** The address must not be just the end of a longer one. */
  private boolean mentions(String address) {
    return Pattern.compile("(?<![\\w.+-])" + Pattern.quote(address)).matcher(notice).find();
  }

  private static Optional<Bounce> firstFor(
      String address, List<Entry> entries, Set<String> sentTo) {
    return entries.stream()
        .filter(entry -> entry.among(sentTo).equals(address))
        .map(Entry::details)
        .findFirst();
  }

  /** A recipient's fields end at a blank line or, where a server omits that, when one repeats. */
  private static List<Entry> reported(String report, Bounce bounce) {
    List<Entry> entries = new ArrayList<>();
    for (String block : report.split("\n\n", -1)) {
      Map<String, String> fields = new HashMap<>();
      for (Matcher field = Bounce.FIELD.matcher(block); field.find(); ) {
        String name = lowerCase(field.group(1));
        if (fields.containsKey(name)
            || (name.equals("original-recipient")
                && fields.containsKey("final-recipient")
                && fields.containsKey("status"))) {
          entryOf(fields, bounce).ifPresent(entries::add);
          fields.clear();
        }
        if (RECIPIENT_FIELDS.contains(name)) {
          fields.put(name, Bounce.oneLine(field.group(2)));
        }
      }
      entryOf(fields, bounce).ifPresent(entries::add);
    }
    return entries;
  }

  private static Optional<Entry> entryOf(Map<String, String> fields, Bounce bounce) {
    if (!fields.containsKey("final-recipient") && !fields.containsKey("action")) {
      return Optional.empty();
    }
    Bounce details =
        Bounce.ofFields(
            bounce.originalMessageId(),
            Bounce.withoutType(fields.get("final-recipient")),
            fields.get("action"),
            fields.get("status"),
            Bounce.withoutType(fields.get("diagnostic-code")));
    return Optional.of(new Entry(Bounce.withoutType(fields.get("original-recipient")), details));
  }

  private static Bounce named(Bounce bounce, String recipient) {
    return new Bounce(
        bounce.originalMessageId(),
        recipient,
        bounce.action(),
        bounce.status(),
        bounce.diagnostic());
  }

  private static String lowerCase(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
