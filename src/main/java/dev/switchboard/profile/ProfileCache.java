package dev.switchboard.profile;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * This node's copy of the profiles. It may be a moment old, so whoever acts on it confirms: the
 * intake by {@link #outdated}, and a refusal by {@link #refresh}.
 */
@Singleton
public final class ProfileCache {
  private final Database database;
  private final ProfileStore store;
  private final Workers loader = new Workers("profiles", 1);
  private final OutageLog outage = new OutageLog("Reading profiles");
  private final AtomicReference<CompletableFuture<ProfileSnapshot>> nextLoad =
      new AtomicReference<>();
  private volatile ProfileSnapshot directory = new ProfileSnapshot(List.of());

  ProfileCache(Database database, ProfileStore store) {
    this.database = database;
    this.store = store;
  }

  void start(@Observes @Priority(1) StartupEvent event) {
    load();
    loader.every(Duration.ofSeconds(1), this::loadForWaiters);
  }

  void stop(@Observes ShutdownEvent event) {
    loader.stop(Duration.ofSeconds(1));
  }

  public ProfileSnapshot current() {
    return directory;
  }

  /**
   * The profiles as read after this call; the same object if none has changed. Callers share a
   * read, so a flood of bad requests takes one connection.
   */
  public CompletableFuture<ProfileSnapshot> refresh() {
    CompletableFuture<ProfileSnapshot> mine = new CompletableFuture<>();
    CompletableFuture<ProfileSnapshot> shared = nextLoad.compareAndExchange(null, mine);
    if (shared != null) {
      return shared;
    }
    loader.execute(this::loadForWaiters);
    return mine;
  }

  /** For a caller that has seen a newer version and will come back. */
  public void refreshSoon() {
    loader.execute(this::loadForWaiters);
  }

  /** A 404 unless the profile exists. Call it inside a transaction with entities. */
  public ProfileId require(String channel, String name) {
    return store.require(channel, name).id();
  }

  /** A test of whether one of these profiles has been changed or deleted since it was read. */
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
      waiters.complete(directory);
    } catch (RuntimeException e) {
      outage.began(e);
      waiters.completeExceptionally(e);
    }
  }

  private void load() {
    directory = database.withEntitiesInBackground((sql, now) -> reread(sql));
  }

  private ProfileSnapshot reread(Sql sql) {
    Map<Long, Profile<?>> known = new HashMap<>();
    directory.byId().values().forEach(profile -> known.put(profile.version(), profile));
    List<Long> versions = sql.query("select version from profile", row -> row.getLong(1));
    if (known.keySet().equals(Set.copyOf(versions))) {
      return directory;
    }
    List<Profile<?>> profiles = new ArrayList<>();
    for (StoredProfile stored : store.listAll()) {
      if (store.typeOf(stored.channel).isPresent()) {
        Profile<?> unchanged = known.get(stored.version);
        profiles.add(unchanged == null ? store.decrypt(stored) : unchanged);
      }
    }
    return new ProfileSnapshot(profiles);
  }
}
