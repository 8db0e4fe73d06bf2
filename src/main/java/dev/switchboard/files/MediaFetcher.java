package dev.switchboard.files;

import dev.switchboard.channel.MediaSource;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;

/**
 * Fetches chat media in the background. Profiles take turns and each has only some of the threads,
 * so one whose provider hangs delays no other.
 */
@Singleton
final class MediaFetcher {
  private static final int THREADS = 12;
  private static final int THREADS_PER_PROFILE = 4;

  /** Retries and other nodes' leftovers are looked for on every tenth tick. */
  private static final Duration TICK = Duration.ofMillis(100);

  private final Instance<MediaSource<?>> channels;
  private final ProfileCache profiles;
  private final MessageFiles accepted;
  private final PendingFiles pending;
  private final MediaFetch fetch;
  private final Map<ProfileId, Semaphore> places = new ConcurrentHashMap<>();
  private final Workers dispatcher = new Workers("media-dispatcher", 1);
  private final Workers fetchers = new Workers("media", THREADS);
  private final OutageLog outage = new OutageLog("Fetching chat media");
  private long ticks;

  MediaFetcher(
      @Any Instance<MediaSource<?>> channels,
      ProfileCache profiles,
      MessageFiles accepted,
      PendingFiles pending,
      MediaFetch fetch) {
    this.channels = channels;
    this.profiles = profiles;
    this.accepted = accepted;
    this.pending = pending;
    this.fetch = fetch;
  }

  void start(@Observes StartupEvent event) {
    dispatcher.every(TICK, this::dispatch);
  }

  void stop(@Observes ShutdownEvent event) {
    dispatcher.stop(Duration.ofSeconds(1));
    fetchers.stop(Duration.ofSeconds(1));
  }

  private void dispatch() {
    if (!accepted.takeNewlyPending() && ++ticks % 10 != 0) {
      return;
    }
    try {
      List<ProfileId> due = pending.profilesWithWork();
      if (!due.isEmpty()) {
        // No file fails for want of a token that another node has just saved.
        profiles.refresh().join();
      }
      for (ProfileId profile : due) {
        for (MediaSource<?> media : channels) {
          if (media.type().channel().equals(profile.channel())) {
            offer(media, profile);
          }
        }
      }
      outage.ended();
    } catch (DatabaseFailure | CompletionException e) {
      outage.began(e);
    }
  }

  private void offer(MediaSource<?> media, ProfileId id) {
    Semaphore free = places.computeIfAbsent(id, profile -> new Semaphore(THREADS_PER_PROFILE));
    if (free.tryAcquire()) {
      fetchers.execute(
          () -> {
            boolean found = false;
            try {
              found = fetchNext(media, id);
            } catch (DatabaseFailure e) {
              outage.began(e);
            } finally {
              free.release();
            }
            if (found) {
              offer(media, id);
            }
          });
    }
  }

  private <S extends ProfileSettings> boolean fetchNext(MediaSource<S> media, ProfileId id) {
    Optional<S> settings = profiles.current().find(media.type(), id.name()).map(Profile::settings);
    Optional<String> offline =
        settings.isEmpty()
            ? Optional.of("Its profile has been deleted.")
            : media.whyOffline(settings.get());
    if (offline.isPresent()) {
      pending.failDue(id, offline.get());
      return false;
    }
    Optional<PendingFiles.Claim> claim = pending.claim(id);
    if (claim.isPresent()) {
      // There may be more, and this one may take long.
      offer(media, id);
      fetch.attempt(media, settings.orElseThrow(), claim.get());
    }
    return claim.isPresent();
  }
}
