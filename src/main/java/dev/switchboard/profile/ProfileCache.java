package dev.switchboard.profile;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * This node's copy of the profiles, reloaded every second. It can be stale, so the intake checks
 * {@link #outdated} before it commits, and a webhook calls {@link #refresh} before it refuses.
 *
 * <p>Every reload runs on the cache's own thread and not with {@code @Scheduled}, so that reloads
 * finish in order and a webhook never waits behind API calls in the shared worker pool.
 */
@Singleton
public final class ProfileCache {
  private final Database database;
  private final ProfileStore store;
  private final Workers loader = new Workers("profiles", 1);
  private final OutageLog outage = new OutageLog("Reading profiles");
  private final AtomicReference<CompletableFuture<ProfileSnapshot>> nextLoad =
      new AtomicReference<>();
  private volatile ProfileSnapshot snapshot = new ProfileSnapshot(List.of());

  ProfileCache(Database database, ProfileStore store) {
    this.database = database;
    this.store = store;
  }

  void start(@Observes @Priority(1) StartupEvent event) {
    load();
    loader.every(Duration.ofSeconds(1), this::loadForWaiters);
  }

  public ProfileSnapshot current() {
    return snapshot;
  }

  /**
   * Returns the profiles as read after this call, which is the same snapshot if none has changed.
   * Concurrent callers share one read, so a flood of bad requests takes only one connection.
   */
  public CompletableFuture<ProfileSnapshot> refresh() {
    CompletableFuture<ProfileSnapshot> created = new CompletableFuture<>();
    CompletableFuture<ProfileSnapshot> shared = nextLoad.compareAndExchange(null, created);
    if (shared != null) {
      return shared;
    }
    loader.execute(this::loadForWaiters);
    return created;
  }

  public void refreshSoon() {
    loader.execute(this::loadForWaiters);
  }

  /** Checks in the database that the profile exists. Call it in a transaction with entities. */
  public ProfileId require(String channel, String name) {
    return store.require(channel, name).id();
  }

  /** Returns a test of whether one of these profiles has since been changed or deleted. */
  public Predicate<Profile<?>> outdated(Sql sql, Collection<Profile<?>> profiles) {
    Set<ProfileId> ids = profiles.stream().map(Profile::id).collect(Collectors.toSet());
    Set<Long> current =
        Set.copyOf(
            sql.query(
                "select version from unnest(?, ?) as wanted (channel, name) join profile using"
                    + " (channel, name)",
                row -> row.getLong(1),
                Column.text(ids, ProfileId::channel),
                Column.text(ids, ProfileId::name)));
    return profile -> !current.contains(profile.version());
  }

  private void loadForWaiters() {
    CompletableFuture<ProfileSnapshot> waiters =
        requireNonNullElse(nextLoad.getAndSet(null), new CompletableFuture<>());
    try {
      load();
      outage.ended();
      waiters.complete(snapshot);
    } catch (RuntimeException e) {
      outage.began(e);
      waiters.completeExceptionally(e);
    }
  }

  private void load() {
    snapshot = database.backgroundEntityTransaction((sql, now) -> reread(sql));
  }

  private ProfileSnapshot reread(Sql sql) {
    Map<Long, Profile<?>> known =
        snapshot.all().collect(Collectors.toMap(Profile::version, profile -> profile));
    List<Long> versions = sql.query("select version from profile", row -> row.getLong(1));
    if (known.keySet().equals(Set.copyOf(versions))) {
      return snapshot;
    }
    List<Profile<?>> profiles = new ArrayList<>();
    for (StoredProfile stored : store.listAll()) {
      if (store.findType(stored.channel).isPresent()) {
        Profile<?> unchanged = known.get(stored.version);
        profiles.add(unchanged == null ? store.decrypt(stored) : unchanged);
      }
    }
    return new ProfileSnapshot(profiles);
  }
}
