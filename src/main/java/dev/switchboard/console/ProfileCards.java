package dev.switchboard.console;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileService;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.profile.ProfileView;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The profiles and channels, as the console's pages need them. */
@Singleton
final class ProfileCards {
  private final ProfileService service;
  private final ProfileCache profiles;
  private final List<ProfileType<?>> types;

  ProfileCards(ProfileService service, ProfileCache profiles, @Any Instance<ProfileType<?>> types) {
    this.service = service;
    this.profiles = profiles;
    this.types =
        types.stream()
            .sorted(Comparator.<ProfileType<?>, String>comparing(ProfileType::channel).reversed())
            .toList();
  }

  List<String> channels() {
    return types.stream().map(ProfileType::channel).toList();
  }

  ProfileType<?> type(String channel) {
    return types.stream()
        .filter(type -> type.channel().equals(channel))
        .findFirst()
        .orElseThrow(() -> RequestException.notFound("There is no such channel."));
  }

  List<ProfileCard> all() {
    List<ProfileCard> all = new ArrayList<>();
    String cursor = null;
    do {
      Page<ProfileView> page = service.list(cursor, 500);
      page.items().forEach(fields -> all.add(ProfileCard.of(fields)));
      cursor = page.next();
    } while (cursor != null);
    return all;
  }

  List<String> names() {
    return profiles.current().everyOne().map(Profile::name).toList();
  }

  /** Oldest first. */
  List<ProfileId> sandboxes() {
    return fresh().filter(profile -> profile.settings().sandbox()).map(Profile::id).toList();
  }

  boolean isSandbox(String channel, String name) {
    return sandboxes().contains(new ProfileId(channel, name));
  }

  boolean exists(String channel, String name) {
    return fresh().map(Profile::id).anyMatch(new ProfileId(channel, name)::equals);
  }

  private Stream<Profile<?>> fresh() {
    return profiles.refresh().join().everyOne();
  }
}
