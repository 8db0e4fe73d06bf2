package dev.switchboard.provider.email.imap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.inbound.intake.Intake;
import dev.switchboard.inbound.intake.LargeInputs;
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

/** Brings one mail from the server into the intake, or parks a note that says why it cannot. */
final class MailFetcher {
  private static final int ATTEMPTS = 4;

  private final Profile<EmailSettings> profile;
  private final MailItems items;
  private final Intake intake;
  private final LargeInputs turns;
  private final long sizeLimit;
  private String failing = "";
  private int failures;

  MailFetcher(
      Profile<EmailSettings> profile,
      MailItems items,
      Intake intake,
      LargeInputs turns,
      long sizeLimit) {
    this.profile = profile;
    this.items = items;
    this.intake = intake;
    this.turns = turns;
    this.sizeLimit = sizeLimit;
  }

  /** Returns once the mail or its note is committed; false if it is worth another try later. */
  boolean take(Mailbox mailbox, long uidValidity, Mailbox.Listed mail)
      throws MessagingException, IOException {
    String name = "UID " + mail.uid() + " (UIDVALIDITY " + uidValidity + ")";
    failures = name.equals(failing) ? failures : 0;
    failing = name;
    if (mail.size() > sizeLimit) {
      submit(
          note(
              name,
              "is larger than the limit of "
                  + sizeLimit
                  + " bytes (SWITCHBOARD_LIMITS_EMAIL_REQUEST). It is still in the mailbox; raise"
                  + " the limit, and move it out of the folder and back."));
    } else if (failures >= ATTEMPTS) {
      submit(
          note(
              name,
              "was not handed over by the server in "
                  + ATTEMPTS
                  + " attempts. It is asked for again, at least hourly, for as long as it is in the"
                  + " folder."));
      return false;
    } else {
      takeOrFail(mailbox, mail);
    }
    return true;
  }

  void takeOrFail(Mailbox mailbox, Mailbox.Listed mail) throws MessagingException, IOException {
    try (Spool spool = new Spool()) {
      submit(
          items.read(profile, new PostedMail(Format.RAW, List.of(), fetch(mailbox, mail, spool))));
    }
  }

  private void submit(InboundItem item) {
    LargeInputs.Turn turn = turns.turnFor(item.weight()).join();
    try {
      intake.submit(profile, List.of(item)).join();
    } finally {
      turn.end();
    }
  }

  /** Only these failures count against the mail; PostgreSQL's are not its fault. */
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

  private InboundItem note(String name, String complaint) {
    String reason = "The mail with " + name + " " + complaint;
    return InboundItem.unreadable(profile, reason.getBytes(UTF_8), reason);
  }
}
