package dev.switchboard.provider.email.imap;

import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.message.Text;
import dev.switchboard.platform.lease.Lease;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.AccessTokens;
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
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one mailbox while the lease is held, over one connection at a time. */
final class MailboxReader {
  private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

  private static final Duration FIRST_REVISIT = Duration.ofSeconds(2);
  private static final Duration LONGEST_REVISIT = Duration.ofHours(1);

  private final ImapSettings settings;
  private final Lease lease;
  private final Checkpoint checkpoint;
  private final MailFetcher fetcher;
  private final Duration patience;
  private final @Nullable AccessTokens tokens;

  /** A moment back, since a reader starts a second or two after its profile is saved. */
  private final Instant startedAt = Instant.now().minusSeconds(3);

  private @Nullable Secret credential;
  private Duration pause = FIRST_PAUSE;
  private Duration revisitPause = FIRST_REVISIT;
  private Instant revisitAt = Instant.MIN;

  MailboxReader(
      ImapSettings settings,
      Lease lease,
      @Nullable AccessTokens tokens,
      MailFetcher fetcher,
      Duration patience) {
    this.settings = settings;
    this.lease = lease;
    this.checkpoint = new Checkpoint(lease);
    this.fetcher = fetcher;
    this.patience = patience;
    this.tokens = tokens;
  }

  void run() throws InterruptedException {
    while (lease.isHeld()) {
      try (Mailbox mailbox = new Mailbox(settings, patience)) {
        lease.closeAtEnd(mailbox);
        read(mailbox);
      } catch (MessagingException | IOException | RuntimeException failure) {
        if (tokens != null && failure instanceof AuthenticationFailedException) {
          tokens.forget();
        }
        // An edit of the profile is no fault: it ends the lease within a moment.
        if (!(failure.getCause() instanceof StaleProfileException)) {
          lease.fail(describe(failure));
        }
      }
      lease.pause(pause);
      pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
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
        lease.pause(interval);
      }
      pause = FIRST_PAUSE;
    }
  }

  private void catchUp(Mailbox mailbox) throws MessagingException, IOException {
    Instant began = Instant.now();
    long validity = mailbox.open();
    FolderPosition position =
        checkpoint.save(
            FolderPosition.resume(
                checkpoint.position(), settings, validity, mailbox.highestUid(), startedAt));
    List<Mailbox.Listed> page = mailbox.after(position.lastUid());
    while (!page.isEmpty()) {
      for (Mailbox.Listed mail : page) {
        if (position.wants(mail, settings.existing())) {
          boolean settled = fetcher.take(mailbox, validity, mail);
          position =
              checkpoint.save((settled ? position : position.missing(mail.uid())).past(mail.uid()));
          pause = FIRST_PAUSE;
        }
      }
      position = checkpoint.save(position.past(page.get(page.size() - 1).uid()));
      page = mailbox.after(position.lastUid());
    }
    // By the hour, so that a quiet folder costs hardly any writes.
    position = checkpoint.save(position.caughtUp(began.truncatedTo(ChronoUnit.HOURS)));
    if (!position.missed().isEmpty() && began.isAfter(revisitAt)) {
      revisit(mailbox, position);
    }
  }

  /** Each goes to the back before its try, so that one which always fails hides no other. */
  private void revisit(Mailbox mailbox, FolderPosition start)
      throws MessagingException, IOException {
    revisitAt = Instant.now().plus(revisitPause);
    revisitPause = Collections.min(List.of(revisitPause.multipliedBy(2), LONGEST_REVISIT));
    FolderPosition position = start;
    for (long uid : start.missed()) {
      position = checkpoint.save(position.missing(uid));
      Optional<Mailbox.Listed> mail = mailbox.find(uid);
      if (mail.isPresent()) {
        fetcher.takeOrFail(mailbox, mail.get());
      }
      position = checkpoint.save(position.found(uid));
    }
    revisitPause = FIRST_REVISIT;
  }

  /** A server may repeat the command that it refuses, and with it the password. */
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
    String said = Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
    String detail =
        Text.cut(
            Text.clean(credential == null ? said : said.replace(credential.reveal(), "***")), 300);
    return (failure instanceof AuthenticationFailedException
            ? "The server refused the login: "
            : "Reading " + settings.host() + ":" + settings.port() + " failed: ")
        + detail;
  }
}
