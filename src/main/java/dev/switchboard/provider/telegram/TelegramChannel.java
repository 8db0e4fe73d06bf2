package dev.switchboard.provider.telegram;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.message.Identifier;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSnapshot;
import jakarta.inject.Singleton;
import java.util.List;

/** The Telegram Bot API. */
@Singleton
public final class TelegramChannel implements Channel<TelegramSettings> {
  private final UpdateReader reader;

  TelegramChannel(UpdateReader reader) {
    this.reader = reader;
  }

  @Override
  public String channel() {
    return "telegram";
  }

  @Override
  public Class<TelegramSettings> settingsType() {
    return TelegramSettings.class;
  }

  @Override
  public Identifier identifier(String typed) {
    return Chat.parsePeer(typed);
  }

  @Override
  public List<InboundItem> reread(ProfileSnapshot profiles, String profile, byte[] retryInput) {
    return read(profiles.require(this, profile), retryInput);
  }

  /** Parses an update that has been authenticated. */
  public List<InboundItem> read(Profile<TelegramSettings> profile, byte[] update) {
    return List.of(reader.read(profile, update));
  }
}
