package dev.switchboard.provider.email.imap;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.PollerIntake;
import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.platform.lease.NamedLease;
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
import java.util.Optional;

/** Reads the mailbox of each profile that has an {@code imap} block. */
@Singleton
final class ImapPoller implements ProfilePoller<EmailSettings> {
  private final EmailChannel channel;
  private final MailItems items;
  private final PollerIntake intake;
  private final RenewedSecrets secrets;
  private final EmailConfig config;

  ImapPoller(
      EmailChannel channel,
      MailItems items,
      PollerIntake intake,
      RenewedSecrets secrets,
      EmailConfig config) {
    this.channel = channel;
    this.items = items;
    this.intake = intake;
    this.secrets = secrets;
    this.config = config;
  }

  @Override
  public ProfileType<EmailSettings> type() {
    return channel;
  }

  /** Each profile has its own lease, because two may read one folder without changing it. */
  @Override
  public Optional<String> leaseName(Profile<EmailSettings> profile) {
    return Optional.ofNullable(profile.settings().imap())
        .filter(imap -> !profile.settings().sandbox())
        .map(imap -> profile.id().key());
  }

  @Override
  public void poll(Profile<EmailSettings> profile, NamedLease lease) throws InterruptedException {
    MailFetcher fetcher =
        new MailFetcher(profile, items, intake, config.maxRequest().asLongValue());
    ImapSettings imap = requireNonNull(profile.settings().imap());
    AccessTokens tokens =
        imap.oauth2() == null ? null : new AccessTokens(imap.oauth2(), secrets, profile, "imap");
    new MailboxReader(imap, lease, tokens, fetcher, config.imapTimeout()).run();
  }
}
