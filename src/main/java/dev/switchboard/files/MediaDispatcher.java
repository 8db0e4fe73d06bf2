package dev.switchboard.files;

import dev.switchboard.channel.MediaSource;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.lease.HeldLease;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;

/**
 * Hands pending files to background threads. One profile may use only some of the threads, so a
 * provider that hangs does not delay the other profiles.
 */
@Singleton
final class MediaDispatcher {
  private static final int THREADS = 12;
  private static final int THREADS_PER_PROFILE = 4;

  /** The queue is read every tenth tick, and at the next tick after this node adds a file. */
  private static final Duration TICK = Duration.ofMillis(100);

  private final Channels channels;
  private final ProfileCache profiles;
  private final MessageFiles messageFiles;
  private final PendingFiles pending;
  private final MediaDownloader downloader;
  private final Map<ProfileId, Semaphore> permits = new ConcurrentHashMap<>();
  private final Workers threads = new Workers("media", THREADS);
  private final OutageLog outage = new OutageLog("Fetching chat media");
  private long ticks;

  MediaDispatcher(
      Channels channels,
      ProfileCache profiles,
      MessageFiles messageFiles,
      PendingFiles pending,
      MediaDownloader downloader) {
    this.channels = channels;
    this.profiles = profiles;
    this.messageFiles = messageFiles;
    this.pending = pending;
    this.downloader = downloader;
  }

  void start(@Observes StartupEvent event) {
    new Workers("media-dispatcher", 1).every(TICK, this::dispatch);
  }

  private void dispatch() {
    if (!messageFiles.takeNewlyPending() && ++ticks % 10 != 0) {
      return;
    }
    try {
      List<ProfileId> due = pending.profilesWithWork();
      if (!due.isEmpty()) {
        // A download must not fail for lack of a token that another node has just saved.
        profiles.refresh().join();
      }
      for (ProfileId profile : due) {
        channels.mediaSource(profile.channel()).ifPresent(media -> startDownload(media, profile));
      }
      outage.ended();
    } catch (DatabaseFailure | CompletionException e) {
      outage.began(e);
    }
  }

  private void startDownload(MediaSource<?> media, ProfileId id) {
    Semaphore free = permits.computeIfAbsent(id, profile -> new Semaphore(THREADS_PER_PROFILE));
    if (free.tryAcquire()) {
      threads.execute(
          () -> {
            boolean found = false;
            try {
              found = downloadNext(media, id);
            } catch (DatabaseFailure e) {
              outage.began(e);
            } finally {
              free.release();
            }
            if (found) {
              startDownload(media, id);
            }
          });
    }
  }

  private <S extends ProfileSettings> boolean downloadNext(MediaSource<S> media, ProfileId id) {
    Optional<S> settings = profiles.current().find(media.type(), id.name()).map(Profile::settings);
    Optional<String> offline =
        settings.isEmpty()
            ? Optional.of("Its profile has been deleted.")
            : media.whyOffline(settings.get());
    if (offline.isPresent()) {
      pending.failDue(id, offline.get());
      return false;
    }
    Optional<HeldLease<PendingFiles.Claim>> lease = pending.claim(id);
    if (lease.isPresent()) {
      // This download may take long, so another thread looks for the next file.
      startDownload(media, id);
      downloader.attempt(media, settings.orElseThrow(), lease.get());
    }
    return lease.isPresent();
  }
}
