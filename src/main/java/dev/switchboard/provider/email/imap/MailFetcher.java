package dev.switchboard.provider.email.imap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.PollerIntake;
import dev.switchboard.profile.Profile;
import dev.switchboard.provider.email.MailItems;
import dev.switchboard.provider.email.PostedMail;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.imap.FolderPosition.Verdict;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.settings.EmailSettings;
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
  boolean submitOrPark(Mailbox mailbox, long uidValidity, ListedMail mail, Verdict verdict)
      throws IOException {
    String name = nameOf(mail, uidValidity);
    failures = name.equals(currentMail) ? failures : 0;
    currentMail = name;
    if (failures >= MAX_ATTEMPTS) {
      park(
          name,
          "was not handed over by the server in "
              + MAX_ATTEMPTS
              + " attempts. It is asked for again, at least hourly, for as long as it is in the"
              + " folder.");
      return false;
    }
    try {
      submit(mailbox, uidValidity, mail, verdict);
      return true;
    } catch (IOException notHandedOver) {
      // A database outage is an unchecked exception, and does not count against the mail.
      failures++;
      throw notHandedOver;
    }
  }

  /** Makes one attempt. Blocks until the mail, or a note that it is too large, is committed. */
  void submit(Mailbox mailbox, long uidValidity, ListedMail mail, Verdict verdict)
      throws IOException {
    if (verdict == Verdict.UNKNOWN) {
      throw new IOException(
          "The server did not give the date and flags of UID " + mail.uid() + ".");
    }
    try (Spool spool = new Spool();
        InputStream in = mailbox.read(mail, sizeLimit)) {
      commit(items.read(profile, new PostedMail(Format.RAW, List.of(), spool.keep(in))));
    } catch (MailDownload.TooLarge tooLarge) {
      park(
          nameOf(mail, uidValidity),
          "is larger than the limit of "
              + sizeLimit
              + " bytes (SWITCHBOARD_LIMITS_EMAIL_REQUEST). It is still in the mailbox; raise"
              + " the limit, and move it out of the folder and back.");
    }
  }

  private static String nameOf(ListedMail mail, long uidValidity) {
    return "UID " + mail.uid() + " (UIDVALIDITY " + uidValidity + ")";
  }

  private void commit(InboundItem item) {
    intake.submit(profile, List.of(item)).join();
  }

  private void park(String name, String complaint) {
    String reason = "The mail with " + name + " " + complaint;
    commit(InboundItem.unreadable(profile, reason.getBytes(UTF_8), reason));
  }
}
