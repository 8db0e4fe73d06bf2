package dev.switchboard.provider.email.formats;

import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailAddress;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A mail with its SMTP envelope, as far as the provider reported that.
 *
 * @param envelopeSender empty for the null sender of automatic mail, and null if not reported
 */
public record EnvelopedMail(
    Mail mail, @Nullable String envelopeSender, List<String> envelopeRecipients) {
  private static final List<String> DELIVERY_HEADERS =
      List.of("x-original-to", "envelope-to", "x-envelope-to", "delivered-to");

  /**
   * Returns the recipients of this copy. The envelope comes first, since a blind copy is in no
   * header. Next come the delivery headers that mail servers add, and last To and Cc.
   */
  public List<MailAddress> recipients() {
    List<MailAddress> envelope =
        envelopeRecipients.stream().flatMap(field -> MailAddress.list(field).stream()).toList();
    if (!envelope.isEmpty()) {
      return envelope;
    }
    List<MailAddress> delivered =
        DELIVERY_HEADERS.stream().flatMap(name -> mail.headers().addresses(name).stream()).toList();
    return (delivered.isEmpty()
            ? Stream.concat(mail.to().stream(), mail.cc().stream())
            : delivered.stream())
        .distinct()
        .toList();
  }

  public boolean hasEnvelope() {
    return envelopeRecipients.stream().anyMatch(field -> !field.isBlank());
  }

  /** Returns the envelope's sender, or else its copy in Return-Path. */
  public @Nullable String returnPath() {
    return envelopeSender != null
        ? envelopeSender
        : mail.headers().all("return-path").stream().findFirst().orElse(null);
  }
}
