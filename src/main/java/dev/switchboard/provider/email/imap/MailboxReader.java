package dev.switchboard.provider.email.imap;

import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.lease.NamedLease;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.AccessTokens;
import dev.switchboard.provider.email.imap.FolderPosition.Verdict;
import dev.switchboard.provider.email.settings.ImapSettings;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.FolderClosedException;
import jakarta.mail.FolderNotFoundException;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads one mailbox while the lease is held, over one connection at a time. */
final class MailboxReader {
  private static final int PAGE_SIZE = 500;

  private static final Duration MIN_BACK_OFF = Duration.ofMillis(500);
  private static final Duration MAX_BACK_OFF = Duration.ofMinutes(1);

  private static final Duration MIN_MISSED_BACK_OFF = Duration.ofSeconds(2);
  private static final Duration MAX_MISSED_BACK_OFF = Duration.ofHours(1);

  private final ImapSettings settings;
  private final NamedLease lease;
  private final MailFetcher fetcher;
  private final Duration timeout;
  private final @Nullable AccessTokens tokens;

  /** This is backdated, because a reader starts a second or two after its profile is saved. */
  private final Instant startedAt = Instant.now().minusSeconds(3);

  private @Nullable FolderPosition saved;
  private @Nullable Secret credential;
  private Duration backOff = MIN_BACK_OFF;
  private Duration missedBackOff = MIN_MISSED_BACK_OFF;
  private Instant retryMissedAt = Instant.MIN;

  MailboxReader(
      ImapSettings settings,
      NamedLease lease,
      @Nullable AccessTokens tokens,
      MailFetcher fetcher,
      Duration timeout) {
    this.settings = settings;
    this.lease = lease;
    this.saved = lease.cursor().map(json -> Json.read(json, FolderPosition.class)).orElse(null);
    this.fetcher = fetcher;
    this.timeout = timeout;
    this.tokens = tokens;
  }

  void run() throws InterruptedException {
    while (lease.isHeld()) {
      try (Mailbox mailbox = new Mailbox(settings, timeout)) {
        lease.closeAtEnd(mailbox);
        read(mailbox);
      } catch (MessagingException | IOException | RuntimeException failure) {
        if (tokens != null && failure instanceof AuthenticationFailedException) {
          tokens.forget();
        }
        // An edited profile is not a failure, because the poller is about to be restarted.
        if (!(failure.getCause() instanceof StaleProfileException)) {
          lease.reportFailure(describe(failure));
        }
      }
      lease.sleep(backOff);
      backOff = Collections.min(List.of(backOff.multipliedBy(2), MAX_BACK_OFF));
    }
  }

  private void read(Mailbox mailbox) throws MessagingException, IOException, InterruptedException {
    credential = tokens == null ? Objects.requireNonNull(settings.password()) : tokens.current();
    mailbox.connect(credential);
    Duration interval = Duration.ofSeconds(settings.pollSeconds());
    while (lease.isHeld()) {
      catchUp(mailbox);
      if (mailbox.canIdle()) {
        lease.report("listening");
        mailbox.idle(interval);
      } else {
        lease.report("polling");
        lease.sleep(interval);
      }
      backOff = MIN_BACK_OFF;
    }
  }

  private void catchUp(Mailbox mailbox) throws MessagingException, IOException {
    Instant began = Instant.now();
    long validity = open(mailbox);
    FolderPosition known = FolderPosition.ifValid(saved, settings, validity);
    UidListing listing = mailbox.above(known == null ? 0 : known.lastUid());
    FolderPosition position =
        save(FolderPosition.resume(saved, settings, validity, listing.highest(), startedAt));
    List<Long> uids = listing.uids();
    for (int from = 0; from < uids.size(); from += PAGE_SIZE) {
      List<Long> page = uids.subList(from, Math.min(from + PAGE_SIZE, uids.size()));
      for (ListedMail listed : mailbox.describe(page)) {
        ListedMail mail =
            position.judge(listed, settings.existing()) == Verdict.UNKNOWN
                ? describeAlone(mailbox, listed.uid(), listing.highest())
                : listed;
        Verdict verdict = position.judge(mail, settings.existing());
        if (verdict != Verdict.SKIP) {
          boolean done = fetcher.submitOrPark(mailbox, validity, mail, verdict);
          position = save((done ? position : position.missing(mail.uid())).past(mail.uid()));
          backOff = MIN_BACK_OFF;
        }
      }
      position = save(position.past(page.get(page.size() - 1)));
    }
    // The time is rounded to the hour, so that a quiet folder causes few database writes.
    position = save(position.caughtUp(began.truncatedTo(ChronoUnit.HOURS)));
    if (!position.missed().isEmpty() && began.isAfter(retryMissedAt)) {
      retryMissed(mailbox, position);
    }
  }

  /** Without its UIDVALIDITY, a folder that had one would count as a new one. */
  private long open(Mailbox mailbox) throws MessagingException {
    long validity = mailbox.open();
    if (validity < 0
        && saved != null
        && saved.uidValidity() >= 0
        && FolderPosition.ifValid(saved, settings, saved.uidValidity()) != null) {
      throw new MessagingException("The server did not give the folder's UIDVALIDITY.");
    }
    return validity;
  }

  /**
   * A server may end its answer at one damaged mail, so each of the rest is asked for alone. If it
   * does not describe the last mail either, the fault is the server's and no mail is parked for it.
   */
  private static ListedMail describeAlone(Mailbox mailbox, long uid, long highestUid)
      throws MessagingException {
    ListedMail mail = mailbox.describe(uid);
    if (!mail.hasDateAndFlags()
        && uid != highestUid
        && !mailbox.describe(highestUid).hasDateAndFlags()) {
      throw new MessagingException("The server did not give the dates and flags of its mail.");
    }
    return mail;
  }

  /**
   * Each UID first moves to the end of the list, so that one which always fails blocks no other.
   */
  private void retryMissed(Mailbox mailbox, FolderPosition start)
      throws MessagingException, IOException {
    retryMissedAt = Instant.now().plus(missedBackOff);
    missedBackOff = Collections.min(List.of(missedBackOff.multipliedBy(2), MAX_MISSED_BACK_OFF));
    // Only a whole listing can show that a mail has left the folder. An empty answer cannot.
    if (open(mailbox) != start.uidValidity()) {
      throw new MessagingException("The folder's UIDVALIDITY has changed.");
    }
    Set<Long> present =
        Set.copyOf(mailbox.above(Math.max(0, Collections.min(start.missed()) - 1)).uids());
    FolderPosition position = start;
    for (long uid : start.missed()) {
      position = save(position.missing(uid));
      if (present.contains(uid)) {
        ListedMail mail = mailbox.describe(uid);
        Verdict verdict = position.judge(mail, settings.existing());
        if (verdict != Verdict.SKIP) {
          fetcher.submit(mailbox, start.uidValidity(), mail, verdict);
        }
      }
      position = save(position.found(uid));
    }
    missedBackOff = MIN_MISSED_BACK_OFF;
  }

  /** Saves the position with the lease, for whichever node reads the mailbox next. */
  private FolderPosition save(FolderPosition position) {
    if (!position.equals(saved) && !lease.saveCursor(Json.write(position))) {
      throw new IllegalStateException("Another node reads this mailbox now");
    }
    saved = position;
    return position;
  }

  /** Masks the credential, because a server may quote the command that it refuses. */
  private String describe(Exception failure) {
    if (failure instanceof FolderNotFoundException) {
      return "The server has no folder " + settings.folder() + ".";
    }
    if (failure instanceof FolderClosedException) {
      return "The connection to " + settings.host() + " was closed, or went silent.";
    }
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    String message =
        Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
    String detail =
        Text.cut(
            Text.clean(credential == null ? message : message.replace(credential.reveal(), "***")),
            300);
    return (failure instanceof AuthenticationFailedException
            ? "The server refused the login: "
            : "Reading " + settings.host() + ":" + settings.port() + " failed: ")
        + detail;
  }
}
