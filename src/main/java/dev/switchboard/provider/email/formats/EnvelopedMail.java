package dev.switchboard.provider.email.formats;

import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailAddress;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A mail with what its provider told of the SMTP envelope.
 *
 * @param envelopeSender empty for the null sender of automatic mail; null if not told
 */
public record EnvelopedMail(
    Mail mail, @Nullable String envelopeSender, List<String> envelopeRecipients) {
  private static final List<String> DELIVERY_HEADERS =
      List.of("x-original-to", "envelope-to", "x-envelope-to", "delivered-to");

  /**
   * Whom this copy is for. The envelope decides, since a blind copy is in no header. Without one,
   * what the last mail server noted stands in for it, and failing that To and Cc.
   */
  public List<MailAddress> recipients() {
    List<MailAddress> told =
        envelopeRecipients.stream().flatMap(field -> MailAddress.list(field).stream()).toList();
    if (!told.isEmpty()) {
      return told;
    }
    List<MailAddress> noted =
        DELIVERY_HEADERS.stream().flatMap(name -> mail.headers().addresses(name).stream()).toList();
    return (noted.isEmpty()
            ? Stream.concat(mail.to().stream(), mail.cc().stream())
            : noted.stream())
        .distinct()
        .toList();
  }

  public boolean hasEnvelope() {
    return envelopeRecipients.stream().anyMatch(field -> !field.isBlank());
  }

  /** The envelope's sender, or its copy in Return-Path. */
  public @Nullable String returnPath() {
    return envelopeSender != null
        ? envelopeSender
        : mail.headers().all("return-path").stream().findFirst().orElse(null);
  }
}
