package dev.switchboard.provider.email.imap;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.inbound.intake.Intake;
import dev.switchboard.inbound.intake.LargeInputs;
import dev.switchboard.platform.lease.Lease;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.profile.RenewedSecrets;
import dev.switchboard.provider.email.AccessTokens;
import dev.switchboard.provider.email.EmailChannel;
import dev.switchboard.provider.email.MailItems;
import dev.switchboard.provider.email.settings.EmailConfig;
import dev.switchboard.provider.email.settings.EmailSettings;
import dev.switchboard.provider.email.settings.ImapSettings;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;

/** Gives each profile with an {@code imap} block its reader. */
@Singleton
final class ImapReader implements ProfilePoller<EmailSettings> {
  private final EmailChannel channel;
  private final MailItems items;
  private final Intake intake;
  private final LargeInputs turns;
  private final RenewedSecrets secrets;
  private final long sizeLimit;
  private final Duration timeout;

  ImapReader(
      EmailChannel channel,
      MailItems items,
      Intake intake,
      LargeInputs turns,
      RenewedSecrets secrets,
      EmailConfig config) {
    this.channel = channel;
    this.items = items;
    this.intake = intake;
    this.turns = turns;
    this.secrets = secrets;
    this.sizeLimit = config.maxRequest().asLongValue();
    this.timeout = config.imapTimeout();
  }

  @Override
  public ProfileType<EmailSettings> type() {
    return channel;
  }

  /** Reading changes nothing in a folder, so two profiles may each have a copy of one. */
  @Override
  public Optional<String> leaseName(Profile<EmailSettings> profile) {
    return Optional.ofNullable(profile.settings().imap())
        .filter(imap -> !profile.settings().sandbox())
        .map(imap -> profile.id().key());
  }

  @Override
  public void read(Profile<EmailSettings> profile, Lease lease) throws InterruptedException {
    MailFetcher fetcher = new MailFetcher(profile, items, intake, turns, sizeLimit);
    ImapSettings imap = requireNonNull(profile.settings().imap());
    AccessTokens tokens =
        imap.oauth2() == null ? null : new AccessTokens(imap.oauth2(), secrets, profile, "imap");
    new MailboxReader(imap, lease, tokens, fetcher, timeout).run();
  }
}
