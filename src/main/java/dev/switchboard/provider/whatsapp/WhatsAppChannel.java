package dev.switchboard.provider.whatsapp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.Channel;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ReplyWindow;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileSnapshot;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The WhatsApp Cloud API. */
@Singleton
public final class WhatsAppChannel implements Channel<WhatsAppSettings> {
  public static final ReplyWindow REPLY_WINDOW =
      new ReplyWindow(Duration.ofHours(24), "allow", "reject");

  private final UntrustedJsonReader json;
  private final int maxItems;

  WhatsAppChannel(UntrustedJsonReader json, SwitchboardConfig config) {
    this.json = json;
    this.maxItems = config.limits().requestItems();
  }

  @Override
  public String channel() {
    return "whatsapp";
  }

  @Override
  public Class<WhatsAppSettings> settingsType() {
    return WhatsAppSettings.class;
  }

  @Override
  public Identifier identifier(String typed) {
    return WhatsAppIds.typed(typed);
  }

  @Override
  public MessageRef messageRef(String providerMessageId) {
    return Wamid.ref(providerMessageId);
  }

  @Override
  public Optional<ReplyWindow> replyWindow() {
    return Optional.of(REPLY_WINDOW);
  }

  @Override
  public List<InboundItem> reread(ProfileSnapshot profiles, String profile, byte[] retryInput) {
    return read(profiles, profiles.require(this, profile), retryInput);
  }

  /** Parses a body whose signature has been checked. */
  public List<InboundItem> read(
      ProfileSnapshot profiles, Profile<WhatsAppSettings> signer, byte[] body) {
    return new EnvelopeReader(json, maxItems, signer, () -> profiles.all(this)).read(body);
  }

  /** Returns the person's ids in one of Meta's contact entries. */
  public List<Identifier> identifiersOf(JsonNode contact) {
    return Person.ofContact(contact).identifiers().stream()
        .filter(id -> id.value().length() <= FieldLimits.ID)
        .toList();
  }
}
