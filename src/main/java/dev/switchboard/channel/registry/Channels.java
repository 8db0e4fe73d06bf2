package dev.switchboard.channel.registry;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.MediaSource;
import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.channel.simulation.ChannelSimulator;
import io.quarkus.arc.All;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The channels of this build. A constructor must not look up a sender, poller or the like. */
@Singleton
public final class Channels {
  private final List<Channel<?>> channels;
  private final BeansByChannel<Sender<?>> senders;
  private final BeansByChannel<MediaSource<?>> mediaSources;
  private final BeansByChannel<ProfilePoller<?>> pollers;
  private final BeansByChannel<ChannelSimulator<?>> simulators;

  Channels(
      @All List<Channel<?>> channels,
      @Any Instance<Sender<?>> senders,
      @Any Instance<MediaSource<?>> mediaSources,
      @Any Instance<ProfilePoller<?>> pollers,
      @Any Instance<ChannelSimulator<?>> simulators) {
    this.channels = channels.stream().sorted(Comparator.comparing(Channel::channel)).toList();
    this.senders = new BeansByChannel<>(senders, sender -> sender.type().channel());
    this.mediaSources = new BeansByChannel<>(mediaSources, source -> source.type().channel());
    this.pollers = new BeansByChannel<>(pollers, poller -> poller.type().channel());
    this.simulators = new BeansByChannel<>(simulators, simulator -> simulator.type().channel());
  }

  /** Returns every channel, sorted by name. */
  public List<Channel<?>> all() {
    return channels;
  }

  public Optional<Channel<?>> find(String name) {
    return channels.stream().filter(channel -> channel.channel().equals(name)).findFirst();
  }

  /** Returns a channel that is known to exist, such as the channel of a loaded profile. */
  public Channel<?> get(String name) {
    return find(name).orElseThrow();
  }

  /** Returns the channel's sender. Every channel has one. */
  public Sender<?> sender(String channel) {
    return senders.find(channel).orElseThrow();
  }

  public Optional<MediaSource<?>> mediaSource(String channel) {
    return mediaSources.find(channel);
  }

  public Optional<ProfilePoller<?>> poller(String channel) {
    return pollers.find(channel);
  }

  public Optional<ChannelSimulator<?>> simulator(String channel) {
    return simulators.find(channel);
  }

  /** The beans are created on first use, because they call the core, which needs this registry. */
  private static final class BeansByChannel<T> {
    private final Instance<T> beans;
    private final Function<T, String> channelOf;
    private volatile @Nullable Map<String, T> byChannel;

    BeansByChannel(Instance<T> beans, Function<T, String> channelOf) {
      this.beans = beans;
      this.channelOf = channelOf;
    }

    Optional<T> find(String channel) {
      Map<String, T> found = byChannel;
      if (found == null) {
        found = beans.stream().collect(Collectors.toMap(channelOf, Function.identity()));
        byChannel = found;
      }
      return Optional.ofNullable(found.get(channel));
    }
  }
}
