package dev.switchboard.provider.email;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import dev.switchboard.profile.ProfileSnapshot;
import dev.switchboard.provider.email.settings.EmailSettings;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Email, where a conversation is a thread. */
@Singleton
public final class EmailChannel implements Channel<EmailSettings> {
  private final MailItems items;

  EmailChannel(MailItems items) {
    this.items = items;
  }

  @Override
  public String channel() {
    return "email";
  }

  @Override
  public Class<EmailSettings> settingsType() {
    return EmailSettings.class;
  }

  @Override
  public List<String> webhookPaths(String profile) {
    return EmailWebhook.ROUTES.keySet().stream()
        .sorted()
        .map(route -> webhookPath(profile) + "/" + route)
        .toList();
  }

  @Override
  public boolean hasThreads() {
    return true;
  }

  @Override
  public Identifier identifier(String typed) {
    return ThreadIds.typed(typed);
  }

  @Override
  public Optional<Identifier> identifierOfMessage(String messageId) {
    return Optional.of(ThreadIds.typedMessageId(messageId, "message_id"));
  }

  @Override
  public MessageRef messageRef(String providerMessageId) {
    return ThreadIds.ref(ThreadIds.typedMessageId(providerMessageId, "provider_message_id"));
  }

  @Override
  public Optional<Duration> stubSessionTimeout() {
    return Optional.empty();
  }

  @Override
  public List<InboundItem> reread(ProfileSnapshot profiles, String profile, byte[] retryInput) {
    return List.of(items.reread(profiles.require(this, profile), retryInput));
  }
}
