package dev.switchboard.provider.email.automatic;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.switchboard.message.Text;
import dev.switchboard.provider.email.mime.Charsets;
import dev.switchboard.provider.email.mime.FilePart;
import dev.switchboard.provider.email.mime.HeaderBlock;
import dev.switchboard.provider.email.mime.Headers;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MessageIds;
import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The details that a bounce reports. Of several recipients, it describes the first that failed.
 *
 * @param action RFC 3464's: failed, delayed, delivered, relayed or expanded
 * @param status such as 5.1.1
 */
public record Bounce(
    @Nullable String originalMessageId,
    @Nullable String recipient,
    @Nullable String action,
    @Nullable String status,
    @Nullable String diagnostic) {
  /** Sent mail repeats its id in this header, because a relay may replace the Message-ID. */
  public static final String OWN_ID = "X-Switchboard-Message-ID";

  private static final int MAX_SEARCHED_LENGTH = 64 * 1024;
  private static final Set<String> ORIGINAL_TYPES =
      Set.of("message/rfc822", "text/rfc822-headers", "message/global", "message/global-headers");
  static final Pattern FIELD =
      Pattern.compile("(?m)^[> \\t]{0,8}+([\\w-]{1,40}+):(.*+(?:\\n[ \\t].*+){0,20}+)");
  private static final Pattern STATUS =
      Pattern.compile("(?<![\\d.])[245]\\.\\d{1,3}+\\.\\d{1,3}+(?!\\.?\\d)");
  private static final Pattern SMTP_REFUSAL = Pattern.compile("(?<![\\w.:-])[45][0-5]\\d[ -].++");

  public static Bounce of(Mail mail) throws IOException {
    String body = textOf(mail);
    String original = null;
    for (FilePart part : mail.attachments()) {
      if (original == null && ORIGINAL_TYPES.contains(part.contentType())) {
        Headers quoted = HeaderBlock.read(part.content(), null);
        original =
            firstNonNull(quoted.first(OWN_ID.toLowerCase(Locale.ROOT)), quoted.first("message-id"));
      }
    }
    String block = failedRecipientBlock(reportIn(mail));
    String diagnostic =
        firstNonNull(withoutType(field(block, "diagnostic-code")), find(SMTP_REFUSAL, body));
    return ofFields(
        MessageIds.first(
            firstNonNull(
                original,
                firstNonNull(field(body, "message-id"), mail.headers().first("in-reply-to")))),
        firstNonNull(
            withoutType(field(block, "final-recipient")),
            mail.headers().first("x-failed-recipients")),
        field(block, "action"),
        field(block, "status"),
        diagnostic);
  }

  static Bounce ofFields(
      @Nullable String originalMessageId,
      @Nullable String recipient,
      @Nullable String action,
      @Nullable String status,
      @Nullable String diagnostic) {
    return new Bounce(
        originalMessageId,
        recipient,
        action == null ? null : action.split(" ", 2)[0].toLowerCase(Locale.ROOT),
        find(STATUS, firstNonNull(status, diagnostic)),
        diagnostic);
  }

  /** Returns false for a report of a delay or of success. */
  @JsonIgnore
  public boolean isFailure() {
    return action == null ? status == null || status.startsWith("5") : action.equals("failed");
  }

  static String textOf(Mail mail) {
    return Text.cut(Objects.requireNonNullElse(mail.bodies().plain(), ""), MAX_SEARCHED_LENGTH);
  }

  /** Returns the status part, or else the text, into which many servers write the same fields. */
  static String reportIn(Mail mail) throws IOException {
    FilePart status =
        mail.attachments().stream().filter(Bounce::isStatus).reduce((a, b) -> b).orElse(null);
    return status == null
        ? textOf(mail)
        : Charsets.decode(status.content().head(MAX_SEARCHED_LENGTH), null).replace("\r\n", "\n");
  }

  static boolean isStatus(FilePart part) {
    return part.contentType().equals("message/delivery-status")
        || part.contentType().equals("message/global-delivery-status");
  }

  private static String failedRecipientBlock(String report) {
    for (String block : report.split("\n\n", 1000)) {
      if ("failed".equalsIgnoreCase(field(block, "action"))) {
        return block;
      }
    }
    return report;
  }

  private static @Nullable String field(String text, String name) {
    for (Matcher field = FIELD.matcher(text); field.find(); ) {
      if (field.group(1).equalsIgnoreCase(name)) {
        return oneLine(field.group(2));
      }
    }
    return null;
  }

  /** Drops the {@code rfc822;} or {@code smtp;} in front of a value, and brackets around it. */
  static @Nullable String withoutType(@Nullable String value) {
    return value == null
        ? null
        : value.replaceFirst("^[\\w-]{1,20}+ ?; ?", "").replaceFirst("^<([^<>]*+)>$", "$1");
  }

  private static @Nullable String find(Pattern pattern, @Nullable String text) {
    Matcher match = pattern.matcher(text == null ? "" : text);
    return match.find() ? oneLine(match.group()) : null;
  }

  static String oneLine(String value) {
    return Text.cut(value, 1000).replaceAll("\\s++", " ").strip();
  }

  private static @Nullable String firstNonNull(@Nullable String first, @Nullable String second) {
    return first == null ? second : first;
  }
}
