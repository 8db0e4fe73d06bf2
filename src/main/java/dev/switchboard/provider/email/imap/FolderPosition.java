package dev.switchboard.provider.email.imap;

import dev.switchboard.provider.email.settings.ImapSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far a folder has been read. Mail above the backlog is always taken; the backlog is what the
 * folder held when its UIDs were first seen, and is sifted.
 *
 * @param mailbox which server, user and folder this is about
 * @param since when reading this mailbox began
 * @param floor backlog older than this was dealt with under earlier UIDs
 * @param caughtUpAt when the folder was last found to hold nothing new
 * @param missed UIDs that were passed because the server would not hand them over
 */
record FolderPosition(
    String mailbox,
    long uidValidity,
    long lastUid,
    long backlogEnd,
    Instant since,
    Instant floor,
    Instant caughtUpAt,
    List<Long> missed) {
  /** Covers a server's clock that is off. The intake drops what is read twice. */
  private static final Duration OVERLAP = Duration.ofDays(2);

  /** The intake remembers a mail for longer than this. */
  private static final Duration REMEMBERED = Duration.ofDays(7);

  /** The stored position if it still holds; else one that starts at the folder's first mail. */
  static FolderPosition resume(
      @Nullable FolderPosition stored,
      ImapSettings settings,
      long uidValidity,
      long highestUid,
      Instant since) {
    String mailbox = settings.username() + "@" + settings.host() + "/" + settings.folder();
    if (stored == null || !stored.mailbox.equals(mailbox)) {
      return new FolderPosition(
          mailbox, uidValidity, 0, highestUid, since, Instant.EPOCH, Instant.EPOCH, List.of());
    }
    return stored.uidValidity == uidValidity
        ? stored
        : new FolderPosition(
            mailbox,
            uidValidity,
            0,
            highestUid,
            stored.since,
            stored.floorAt(Instant.now()),
            stored.caughtUpAt,
            List.of());
  }

  /** As low as it can be without publishing a second time what the intake has forgotten. */
  private Instant floorAt(Instant now) {
    Instant remembered = now.minus(REMEMBERED);
    return since.isAfter(remembered)
        ? Instant.EPOCH
        : Collections.min(List.of(remembered, caughtUpAt.minus(OVERLAP)));
  }

  boolean wants(Mailbox.Listed mail, ImapSettings.Existing existing) {
    if (mail.uid() > backlogEnd) {
      return true;
    }
    // A server tells the time of arrival in whole seconds.
    boolean arrivedSince = mail.receivedAt().getEpochSecond() >= since.getEpochSecond();
    return !mail.receivedAt().isBefore(floor)
        && (arrivedSince
            || existing == ImapSettings.Existing.ALL
            || (existing == ImapSettings.Existing.UNREAD && !mail.seen()));
  }

  FolderPosition past(long uid) {
    return new FolderPosition(
        mailbox, uidValidity, uid, backlogEnd, since, floor, caughtUpAt, missed);
  }

  FolderPosition caughtUp(Instant now) {
    return new FolderPosition(mailbox, uidValidity, lastUid, backlogEnd, since, floor, now, missed);
  }

  /** With this UID as the last to be tried again. */
  FolderPosition missing(long uid) {
    return withMissed(Stream.concat(found(uid).missed.stream(), Stream.of(uid)));
  }

  FolderPosition found(long uid) {
    return withMissed(missed.stream().filter(other -> other != uid));
  }

  private FolderPosition withMissed(Stream<Long> uids) {
    return new FolderPosition(
        mailbox, uidValidity, lastUid, backlogEnd, since, floor, caughtUpAt, uids.toList());
  }
}
