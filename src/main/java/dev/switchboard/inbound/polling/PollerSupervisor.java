package dev.switchboard.inbound.polling;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.lease.Lease;
import dev.switchboard.platform.lease.Leases;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps one reader running in the cluster for each profile that wants one. */
@Singleton
final class PollerSupervisor {
  private static final Logger LOG = Logger.getLogger(PollerSupervisor.class);
  private static final Duration RESTART_PAUSE = Duration.ofSeconds(5);

  private final Instance<ProfilePoller<?>> channels;
  private final ProfileCache profiles;
  private final Leases leases;
  private final Map<String, Running> running = new ConcurrentHashMap<>();
  private final Workers supervisor = new Workers("readers", 2);
  private final ThreadFactory threads = Threads.named("reader");
  private final OutageLog outage = new OutageLog("Keeping leases");

  private record Running(Lease lease, long version, Thread thread) {}

  private record Wanted<S extends ProfileSettings>(ProfilePoller<S> reader, Profile<S> profile) {
    void readWhileHeld(Lease lease) throws InterruptedException {
      while (lease.isHeld()) {
        try {
          reader.read(profile, lease);
        } catch (RuntimeException | StackOverflowError e) {
          if (lease.isHeld()) {
            LOG.error("The reader of " + profile.id().key() + " failed", e);
            lease.fail("The reader failed; Switchboard's log has the cause.");
          }
        }
        lease.pause(RESTART_PAUSE);
      }
    }
  }

  PollerSupervisor(@Any Instance<ProfilePoller<?>> channels, ProfileCache profiles, Leases leases) {
    this.channels = channels;
    this.profiles = profiles;
    this.leases = leases;
  }

  void start(@Observes StartupEvent event) {
    supervisor.every(Duration.ofSeconds(1), this::supervise);
    // Apart from the above, which may be stuck on the database just when a lease runs out.
    supervisor.every(
        Duration.ofMillis(500),
        () ->
            running.values().stream()
                .map(Running::lease)
                .filter(lease -> !lease.isHeld())
                .forEach(Lease::end));
  }

  void stop(@Observes ShutdownEvent event) {
    supervisor.stop(Duration.ofSeconds(1));
    running.values().forEach(reader -> reader.lease().end());
    try {
      running.values().forEach(reader -> leases.release(reader.lease()));
    } catch (DatabaseFailure e) {
      LOG.debug("The leases are left to expire");
    }
  }

  private void supervise() {
    Map<String, Wanted<?>> wanted = new HashMap<>();
    ProfileSnapshot directory = profiles.current();
    channels.forEach(channel -> collect(channel, directory, wanted));
    try {
      running.values().forEach(reader -> retireIfStale(reader, wanted.get(reader.lease().name)));
      List<Lease> held =
          running.values().stream().map(Running::lease).filter(Lease::isHeld).toList();
      if (!held.isEmpty()) {
        leases.renew(held);
      }
      wanted.keySet().removeAll(running.keySet());
      if (!wanted.isEmpty()) {
        leases
            .acquire(wanted.keySet())
            .forEach(lease -> launch(lease, requireNonNull(wanted.get(lease.name))));
      }
      outage.ended();
    } catch (DatabaseFailure e) {
      outage.began(e);
    }
  }

  private static <S extends ProfileSettings> void collect(
      ProfilePoller<S> reader, ProfileSnapshot directory, Map<String, Wanted<?>> wanted) {
    directory
        .all(reader.type())
        .forEach(
            profile ->
                reader
                    .leaseName(profile)
                    .ifPresent(name -> wanted.putIfAbsent(name, new Wanted<>(reader, profile))));
  }

  /** The lease is given up only once its reader has ended, so that two never overlap here. */
  private void retireIfStale(Running reader, @Nullable Wanted<?> wanted) {
    if (wanted == null || wanted.profile().version() != reader.version()) {
      reader.lease().end();
    }
    if (!reader.thread().isAlive()) {
      leases.release(reader.lease());
      running.remove(reader.lease().name);
    }
  }

  private void launch(Lease lease, Wanted<?> wanted) {
    Thread thread =
        threads.newThread(
            () -> {
              try {
                wanted.readWhileHeld(lease);
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              } finally {
                lease.end();
              }
            });
    running.put(lease.name, new Running(lease, wanted.profile().version(), thread));
    thread.start();
  }
}
