package dev.switchboard.outbound.queue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.Addressing;
import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.message.ProfileId;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The channels that can send, and their profiles as this node knows them. */
@Singleton
public final class Senders {
  private final Instance<Sender<?>> beans;
  private final Instance<Addressing> addressings;
  private final ProfileCache profiles;
  private final Map<String, Sender<?>> byChannel = new ConcurrentHashMap<>();
  private final Map<String, Addressing> addressingByChannel = new ConcurrentHashMap<>();

  /** A profile with its channel's sender. */
  public record Bound<S extends ProfileSettings>(Sender<S> sender, Profile<S> profile) {
    public Optional<String> whyUnable() {
      return profile.settings().sandbox() ? Optional.empty() : sender.whyUnable(profile.settings());
    }

    public Sender.Pace pace() {
      return sender.pace(profile.settings());
    }

    public MessageDraft compose(ObjectNode fields) {
      return sender.compose(profile.settings(), fields);
    }

    Optional<JsonNode> interactionRequest() {
      return sender.interactionRequest(profile.settings());
    }

    public SendOutcome send(SendCall call) {
      return sender.send(profile, call);
    }
  }

  Senders(
      @Any Instance<Sender<?>> beans,
      @Any Instance<Addressing> addressings,
      ProfileCache profiles) {
    this.beans = beans;
    this.addressings = addressings;
    this.profiles = profiles;
  }

  public List<Sender<?>> all() {
    return beans.stream().sorted(Comparator.comparing(Sender::platform)).toList();
  }

  public Sender<?> of(String channel) {
    return byChannel.computeIfAbsent(
        channel,
        name ->
            beans.stream()
                .filter(sender -> sender.type().channel().equals(name))
                .findFirst()
                .orElseThrow());
  }

  public Addressing addressing(String channel) {
    return addressingByChannel.computeIfAbsent(
        channel,
        name ->
            addressings.stream()
                .filter(known -> known.channel().equals(name))
                .findFirst()
                .orElseThrow());
  }

  public Optional<Bound<?>> find(ProfileId profile) {
    return bind(of(profile.channel()), profiles.current(), profile.name());
  }

  public static <S extends ProfileSettings> Optional<Bound<?>> bind(
      Sender<S> sender, ProfileSnapshot directory, String name) {
    return directory.find(sender.type(), name).map(profile -> new Bound<>(sender, profile));
  }
}
