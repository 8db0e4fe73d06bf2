package dev.switchboard.inbound.polling;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.lease.NamedLease;
import dev.switchboard.platform.lease.NamedLeases;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.ProfileSnapshot;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps one poller running in the cluster for each profile that wants one. */
@Singleton
final class PollerSupervisor {
  private static final Logger LOG = Logger.getLogger(PollerSupervisor.class);
  private static final Duration RESTART_PAUSE = Duration.ofSeconds(5);

  private final Channels channels;
  private final ProfileCache profiles;
  private final NamedLeases leases;
  private final Map<String, RunningPoller> running = new ConcurrentHashMap<>();

  /** This is not the scheduler, because it must stop before the leases are released at shutdown. */
  private final Workers supervisor = new Workers("readers", 1);

  private final ThreadFactory threads = Threads.named("reader");
  private final OutageLog outage = new OutageLog("Starting and stopping pollers");

  private record RunningPoller(NamedLease lease, long version, Thread thread) {}

  private record PollingTask<S extends ProfileSettings>(
      ProfilePoller<S> poller, Profile<S> profile) {
    void readWhileHeld(NamedLease lease) throws InterruptedException {
      while (lease.isHeld()) {
        try {
          poller.poll(profile, lease);
        } catch (RuntimeException | StackOverflowError e) {
          if (lease.isHeld()) {
            LOG.error("The reader of " + profile.id().key() + " failed", e);
            lease.reportFailure("The reader failed; Switchboard's log has the cause.");
          }
        }
        lease.sleep(RESTART_PAUSE);
      }
    }
  }

  PollerSupervisor(Channels channels, ProfileCache profiles, NamedLeases leases) {
    this.channels = channels;
    this.profiles = profiles;
    this.leases = leases;
  }

  void start(@Observes StartupEvent event) {
    supervisor.every(Duration.ofSeconds(1), this::supervise);
  }

  void stop(@Observes ShutdownEvent event) {
    supervisor.stop(Duration.ofSeconds(1));
    running.values().forEach(poller -> poller.lease().end());
    try {
      running.values().forEach(poller -> leases.release(poller.lease()));
    } catch (DatabaseFailure e) {
      LOG.debug("The leases are left to expire");
    }
  }

  private void supervise() {
    Map<String, PollingTask<?>> wanted = new HashMap<>();
    ProfileSnapshot snapshot = profiles.current();
    for (Channel<?> channel : channels.all()) {
      channels.poller(channel.channel()).ifPresent(poller -> collect(poller, snapshot, wanted));
    }
    try {
      running.values().forEach(poller -> stopIfStale(poller, wanted.get(poller.lease().name)));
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
      ProfilePoller<S> poller, ProfileSnapshot snapshot, Map<String, PollingTask<?>> wanted) {
    for (Profile<S> profile : snapshot.all(poller.type()).toList()) {
      poller
          .leaseName(profile)
          .ifPresent(name -> wanted.putIfAbsent(name, new PollingTask<>(poller, profile)));
    }
  }

  /** The lease is released only after its thread has ended, so that two pollers never overlap. */
  private void stopIfStale(RunningPoller poller, @Nullable PollingTask<?> wanted) {
    if (wanted == null || wanted.profile().version() != poller.version()) {
      poller.lease().end();
    }
    if (!poller.thread().isAlive()) {
      leases.release(poller.lease());
      running.remove(poller.lease().name);
    }
  }

  private void launch(NamedLease lease, PollingTask<?> wanted) {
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
    running.put(lease.name, new RunningPoller(lease, wanted.profile().version(), thread));
    thread.start();
  }
}
