package dev.switchboard.provider.email.smtp;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.validation.constraints.Size;
import java.net.IDN;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The {@code email} platform of a notification. */
record EmailFields(
    @Nullable String subject,
    @Nullable String message,
    @Nullable String html,
    @Nullable String fromName,
    @JsonFormat(with = JsonFormat.Feature.ACCEPT_SINGLE_VALUE_AS_ARRAY) List<String> cc,
    @JsonFormat(with = JsonFormat.Feature.ACCEPT_SINGLE_VALUE_AS_ARRAY) List<String> bcc,
    @Size(max = OutboundFile.MAX_FILES, message = "has more than the limit of {max} files")
        List<OutboundFile.Reference> attachments) {
  /** RFC 5321 requires a server to accept 100 recipients, and one is the main recipient. */
  private static final int MAX_COPIES = 99;

  EmailFields {
    PayloadChecks.atMost(subject, 900, "subject");
    PayloadChecks.atMost(fromName, 200, "from_name");
    message = PayloadChecks.unlessBlank(message);
    html = PayloadChecks.unlessBlank(html);
    cc = addresses(cc, "cc");
    bcc = addresses(bcc, "bcc");
    Check.that(
        cc.size() + bcc.size() <= MAX_COPIES,
        "cc",
        "and bcc have more than the limit of " + MAX_COPIES + " addresses");
    attachments = PayloadChecks.items(attachments, "attachments");
    Check.that(
        message != null || html != null || !attachments.isEmpty(),
        "message",
        "or html is required");
  }

  /** Returns the address in {@code Ann <ann@example.com>}, with its domain in ASCII. */
  static String address(String typed, String field) {
    String error = "must be one email address, such as ann@example.com";
    Check.that(
        typed.length() <= 500 && typed.strip().chars().noneMatch(Character::isISOControl),
        field,
        error);
    try {
      InternetAddress parsed = new InternetAddress(typed.strip(), false);
      String given = parsed.getAddress();
      int at = given.lastIndexOf('@');
      Check.that(at > 0 && !parsed.isGroup(), field, error);
      String address =
          given.substring(0, at + 1)
              + IDN.toASCII(given.substring(at + 1)).toLowerCase(Locale.ROOT);
      Check.that(
          address.matches("[\\p{Graph}&&[^<>,;]]{3,254}") && at <= 64,
          field,
          error + ", with at most 64 ASCII characters before the @");
      new InternetAddress(address, true).validate();
      return address;
    } catch (AddressException | IllegalArgumentException e) {
      throw RequestException.invalid(field, error);
    }
  }

  private static List<String> addresses(@Nullable List<String> typed, String field) {
    List<String> given = PayloadChecks.items(typed, field);
    return IntStream.range(0, given.size())
        .filter(i -> !given.get(i).isBlank())
        .mapToObj(i -> address(given.get(i), field + "[" + i + "]"))
        .toList();
  }
}
