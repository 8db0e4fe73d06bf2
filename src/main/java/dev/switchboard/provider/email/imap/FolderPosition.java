package dev.switchboard.provider.email.imap;

import dev.switchboard.provider.email.settings.ImapSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far a folder has been read. The backlog is the mail that the folder held when its current
 * UIDVALIDITY was first seen. It is filtered by age and by the setting {@code existing}; later mail
 * is always read.
 *
 * @param mailbox the user, server and folder that this position is for
 * @param backlogEnd the highest UID of the backlog
 * @param since when reading this mailbox began
 * @param floor backlog mail older than this was already read under an earlier UIDVALIDITY
 * @param caughtUpAt when the folder was last found to hold nothing new
 * @param missed UIDs that were passed because the server failed to deliver or describe them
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
  /** Allows for a server's clock being wrong. The intake drops mail that is read twice. */
  private static final Duration OVERLAP = Duration.ofDays(2);

  /** The intake keeps a mail's dedupe key for at least this long. */
  private static final Duration DEDUPE_PERIOD = Duration.ofDays(7);

  /** What to do with a listed mail. */
  enum Verdict {
    READ,
    SKIP,
    /** The mail is in the backlog, and the server has not told what decides about it. */
    UNKNOWN
  }

  /** Returns the stored position if it is for this folder and its present UIDs, or else null. */
  static @Nullable FolderPosition ifValid(
      @Nullable FolderPosition stored, ImapSettings settings, long uidValidity) {
    return stored != null
            && stored.mailbox.equals(nameOf(settings))
            && stored.uidValidity == uidValidity
            && stored.lastUid >= 0
        ? stored
        : null;
  }

  /** Returns the stored position if it is still valid, or else one at the start of the folder. */
  static FolderPosition resume(
      @Nullable FolderPosition stored,
      ImapSettings settings,
      long uidValidity,
      long highestUid,
      Instant since) {
    FolderPosition valid = ifValid(stored, settings, uidValidity);
    if (valid != null) {
      return valid.withKnownBacklog(highestUid);
    }
    String mailbox = nameOf(settings);
    if (stored == null || !stored.mailbox.equals(mailbox)) {
      return new FolderPosition(
          mailbox, uidValidity, 0, highestUid, since, Instant.EPOCH, Instant.EPOCH, List.of());
    }
    Instant floor = stored.floorAt(Instant.now());
    return new FolderPosition(
        mailbox, uidValidity, 0, highestUid, stored.since, floor, stored.caughtUpAt, List.of());
  }

  private static String nameOf(ImapSettings settings) {
    return settings.username() + "@" + settings.host() + "/" + settings.folder();
  }

  /**
   * An earlier release stored -1 if the server did not tell the highest UID, so that all old mail
   * counted as new. All that the folder holds now becomes the backlog, of which the mail that has
   * arrived since reading began is still read.
   */
  private FolderPosition withKnownBacklog(long highestUid) {
    return backlogEnd >= 0
        ? this
        : new FolderPosition(
            mailbox, uidValidity, lastUid, highestUid, since, floor, caughtUpAt, missed);
  }

  /** Returns the earliest time from which mail can be read again without being published twice. */
  private Instant floorAt(Instant now) {
    Instant dedupeStart = now.minus(DEDUPE_PERIOD);
    return since.isAfter(dedupeStart)
        ? Instant.EPOCH
        : Collections.min(List.of(dedupeStart, caughtUpAt.minus(OVERLAP)));
  }

  Verdict judge(ListedMail mail, ImapSettings.Existing existing) {
    boolean all = existing == ImapSettings.Existing.ALL;
    if (mail.uid() > backlogEnd || (all && floor.equals(Instant.EPOCH))) {
      return Verdict.READ;
    }
    Instant receivedAt = mail.receivedAt();
    if (receivedAt == null) {
      return Verdict.UNKNOWN;
    }
    if (receivedAt.isBefore(floor)) {
      return Verdict.SKIP;
    }
    // A server tells the time of arrival in whole seconds.
    if (all || receivedAt.getEpochSecond() >= since.getEpochSecond()) {
      return Verdict.READ;
    }
    if (existing == ImapSettings.Existing.NONE) {
      return Verdict.SKIP;
    }
    if (mail.seen() == null) {
      return Verdict.UNKNOWN;
    }
    return mail.seen() ? Verdict.SKIP : Verdict.READ;
  }

  FolderPosition past(long uid) {
    return new FolderPosition(
        mailbox, uidValidity, uid, backlogEnd, since, floor, caughtUpAt, missed);
  }

  FolderPosition caughtUp(Instant now) {
    return new FolderPosition(mailbox, uidValidity, lastUid, backlogEnd, since, floor, now, missed);
  }

  /** Returns a copy with this UID at the end of those to be retried. */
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
