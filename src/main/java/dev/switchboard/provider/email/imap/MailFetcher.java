package dev.switchboard.provider.email.imap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.PollerIntake;
import dev.switchboard.profile.Profile;
import dev.switchboard.provider.email.MailItems;
import dev.switchboard.provider.email.PostedMail;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.settings.EmailSettings;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Fetches a mail and submits it to the intake. If it cannot, it parks an item that says why. */
final class MailFetcher {
  private static final int MAX_ATTEMPTS = 4;

  private final Profile<EmailSettings> profile;
  private final MailItems items;
  private final PollerIntake intake;
  private final long sizeLimit;
  private String currentMail = "";
  private int failures;

  MailFetcher(
      Profile<EmailSettings> profile, MailItems items, PollerIntake intake, long sizeLimit) {
    this.profile = profile;
    this.items = items;
    this.intake = intake;
    this.sizeLimit = sizeLimit;
  }

  /**
   * Blocks until the mail or a parked item is committed. Returns false if a retry should follow.
   */
  boolean submitOrPark(Mailbox mailbox, long uidValidity, Mailbox.Listed mail)
      throws MessagingException, IOException {
    String name = "UID " + mail.uid() + " (UIDVALIDITY " + uidValidity + ")";
    failures = name.equals(currentMail) ? failures : 0;
    currentMail = name;
    if (mail.size() > sizeLimit) {
      park(
          name,
          "is larger than the limit of "
              + sizeLimit
              + " bytes (SWITCHBOARD_LIMITS_EMAIL_REQUEST). It is still in the mailbox; raise"
              + " the limit, and move it out of the folder and back.");
    } else if (failures >= MAX_ATTEMPTS) {
      park(
          name,
          "was not handed over by the server in "
              + MAX_ATTEMPTS
              + " attempts. It is asked for again, at least hourly, for as long as it is in the"
              + " folder.");
      return false;
    } else {
      fetchAndSubmit(mailbox, mail);
    }
    return true;
  }

  void fetchAndSubmit(Mailbox mailbox, Mailbox.Listed mail) throws MessagingException, IOException {
    try (Spool spool = new Spool()) {
      submit(
          items.read(profile, new PostedMail(Format.RAW, List.of(), fetch(mailbox, mail, spool))));
    }
  }

  private void submit(InboundItem item) {
    intake.submit(profile, List.of(item)).join();
  }

  /** Only a failure to download counts against the mail's attempts. A database outage does not. */
  private Bytes fetch(Mailbox mailbox, Mailbox.Listed mail, Spool spool)
      throws MessagingException, IOException {
    failures++;
    try (InputStream in = mailbox.read(mail.uid())) {
      Bytes bytes = spool.keep(in);
      if (bytes.size() == 0 && mail.size() > 0) {
        throw new IOException("The server sent nothing for UID " + mail.uid());
      }
      failures = 0;
      return bytes;
    }
  }

  private void park(String name, String complaint) {
    String reason = "The mail with " + name + " " + complaint;
    submit(InboundItem.unreadable(profile, reason.getBytes(UTF_8), reason));
  }
}
