package dev.switchboard.provider.email.formats;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.MailLimits;
import dev.switchboard.provider.email.mime.MimeReader;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.mime.UnreadableMail;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;

/** The request formats. A provider's parsed and raw modes are told apart by their content. */
public enum Format {
  RAW,
  SENDGRID,
  MAILGUN,
  POSTMARK;

  /** The recipients apply only to raw mail, which carries no envelope of its own. */
  public EnvelopedMail read(Bytes body, List<String> recipients, MailLimits limits, Spool spool)
      throws IOException, UnreadableMail {
    return switch (this) {
      case RAW -> new EnvelopedMail(MimeReader.read(body, limits, spool), null, recipients);
      case SENDGRID -> SendGrid.read(Form.read(body, spool), limits, spool);
      case MAILGUN -> Mailgun.read(Form.read(body, spool), limits, spool);
      case POSTMARK -> Postmark.read(body, limits, spool);
    };
  }

  /**
   * Hashes an unreadable request to recognise its redelivery. Of a form, only the raw mail is
   * hashed, because the boundary and the signature may change between deliveries.
   */
  public String digest(Bytes body) throws IOException {
    try (Spool spool = new Spool();
        InputStream in = rawMailOr(body, spool).open()) {
      return DigestUtils.sha256Hex(in);
    }
  }

  private Bytes rawMailOr(Bytes body, Spool spool) throws IOException {
    if (this != SENDGRID && this != MAILGUN) {
      return body;
    }
    try {
      return requireNonNullElse(
          Form.read(body, spool).content(this == SENDGRID ? "email" : "body-mime"), body);
    } catch (UnreadableMail noForm) {
      return body;
    }
  }
}
