package dev.switchboard.console.profiles;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.Page;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileService;
import dev.switchboard.profile.ProfileView;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Lists the profiles and channels for the pages of every section. */
@Singleton
public final class ProfileCards {
  private final ProfileService service;
  private final ProfileCache cache;
  private final Channels channels;

  ProfileCards(ProfileService service, ProfileCache cache, Channels channels) {
    this.service = service;
    this.cache = cache;
    this.channels = channels;
  }

  public List<String> channelNames() {
    return channels.all().stream().map(Channel::channel).sorted(Comparator.reverseOrder()).toList();
  }

  public List<ProfileCard> all() {
    List<ProfileCard> all = new ArrayList<>();
    String cursor = null;
    do {
      Page<ProfileView> page = service.list(cursor, 500);
      page.items().forEach(profile -> all.add(ProfileCard.of(profile)));
      cursor = page.next();
    } while (cursor != null);
    return all;
  }

  public List<String> names() {
    return cache.current().all().map(Profile::name).toList();
  }

  /** Returns the profiles that have {@code sandbox} on, oldest first. */
  public List<ProfileId> sandboxes() {
    return reloaded().filter(profile -> profile.settings().sandbox()).map(Profile::id).toList();
  }

  public boolean exists(ProfileId id) {
    return reloaded().map(Profile::id).anyMatch(id::equals);
  }

  /** Another node may have saved a profile a moment ago, so the cache is refreshed first. */
  private Stream<Profile<?>> reloaded() {
    return cache.refresh().join().all();
  }
}
