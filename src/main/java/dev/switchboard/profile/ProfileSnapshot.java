package dev.switchboard.profile;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.error.RequestException;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** An immutable copy of all profiles, which it returns oldest first. */
public final class ProfileSnapshot {
  private final Map<ProfileId, Profile<?>> oldestFirst = new LinkedHashMap<>();

  public ProfileSnapshot(Collection<Profile<?>> profiles) {
    profiles.stream()
        .sorted(
            Comparator.<Profile<?>, Instant>comparing(Profile::createdAt)
                .thenComparing(Profile::name))
        .forEach(profile -> oldestFirst.put(profile.id(), profile));
  }

  public <S extends ProfileSettings> Optional<Profile<S>> find(ProfileType<S> type, String name) {
    return Optional.ofNullable(oldestFirst.get(new ProfileId(type.channel(), name)))
        .map(profile -> typed(type, profile));
  }

  public <S extends ProfileSettings> Profile<S> require(ProfileType<S> type, String name) {
    return find(type, name).orElseThrow(() -> unknown(type.channel()));
  }

  static RequestException unknown(String channel) {
    return RequestException.notFound(
        "There is no %s profile of this name. Create it with PUT /api/v1/profiles/%s/{name}."
            .formatted(channel, channel));
  }

  public <S extends ProfileSettings> Stream<Profile<S>> all(ProfileType<S> type) {
    return oldestFirst.values().stream()
        .filter(profile -> profile.id().channel().equals(type.channel()))
        .map(profile -> typed(type, profile));
  }

  public Stream<Profile<?>> all() {
    return oldestFirst.values().stream();
  }

  private static <S extends ProfileSettings> Profile<S> typed(
      ProfileType<S> type, Profile<?> profile) {
    return new Profile<>(
        profile.id(),
        profile.version(),
        profile.createdAt(),
        type.settingsType().cast(profile.settings()));
  }
}
