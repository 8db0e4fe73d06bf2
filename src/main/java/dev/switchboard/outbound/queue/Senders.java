package dev.switchboard.outbound.queue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.Channel;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.state.Transitions;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;

/** Finds a channel's sender, and pairs it with a profile as this node last loaded it. */
@Singleton
public final class Senders {
  private final Channels channels;
  private final ProfileCache profiles;
  private final Duration statusWait;

  /** A profile with its channel's sender. The pair keeps the type of the settings. */
  public record ProfileSender<S extends ProfileSettings>(
      Sender<S> channelSender, Profile<S> profile) {
    public Optional<String> whyCannotSend() {
      return profile.settings().sandbox()
          ? Optional.empty()
          : channelSender.whyCannotSend(profile.settings());
    }

    public Sender.RateLimit rateLimit() {
      return channelSender.rateLimit(profile.settings());
    }

    public MessageDraft compose(ObjectNode fields) {
      return channelSender.compose(profile.settings(), fields);
    }

    public Optional<JsonNode> interactionRequest() {
      return channelSender.interactionRequest(profile.settings());
    }

    public Optional<SendOutcome.Retry> probe() {
      return channelSender.probe(profile);
    }

    public SendOutcome send(SendCall call) {
      return channelSender.send(profile, call);
    }
  }

  Senders(Channels channels, ProfileCache profiles, SwitchboardConfig config) {
    this.statusWait = config.sending().statusWait();
    this.channels = channels;
    this.profiles = profiles;
  }

  public Channel<?> channel(String name) {
    return channels.get(name);
  }

  public Sender<?> sender(String channel) {
    return channels.sender(channel);
  }

  public Transitions.Waits waits(String channel) {
    return new Transitions.Waits(sender(channel)::recipientBackOff, statusWait);
  }

  public Optional<ProfileSender<?>> find(ProfileId profile) {
    return find(sender(profile.channel()), profiles.current(), profile.name());
  }

  public static <S extends ProfileSettings> Optional<ProfileSender<?>> find(
      Sender<S> sender, ProfileSnapshot profiles, String name) {
    return profiles.find(sender.type(), name).map(profile -> new ProfileSender<>(sender, profile));
  }
}
