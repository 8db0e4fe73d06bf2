package dev.switchboard.bus.matching;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.event.MechanismPath;
import dev.switchboard.bus.event.Publication;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PatternShape;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the registrations that match a batch of events, usually in one statement. {@link
 * PatternShape} explains why the cost does not grow with the number of registrations.
 */
@Singleton
public final class PatternIndex {
  /**
   * Returns a row for each match, and from the same snapshot a row for each shape in use. Each
   * {@code offset 0} makes the planner probe the index once for each key, instead of joining whole
   * tables. The column {@code turn} holds {@link Match#rotation}.
   */
  private static final String LOOK_UP =
      """
      with recursive shapes (shape) as (
        select min(shape) from registration_pattern
        union all
        select (select min(shape) from registration_pattern where shape > shapes.shape) from shapes where shape is not null)
      select pattern.shape, pattern.key, id, name, version, once, turn, stub_action, topic, webhook_url, webhook_secret
      from unnest(?) as wanted (key)
      cross join lateral (
        select shape, key, registration_id from registration_pattern
        where key = wanted.key and (expires_at is null or expires_at > ?) offset 0) as pattern
      cross join lateral (
        select id, name, version, once, turn, stub_action, topic, webhook_url, webhook_secret
        from registration where id = pattern.registration_id offset 0) as owner
      union all
      select shape, null, null, null, null, null, null, null, null, null, null from shapes where shape is not null
      """;

  /** A look-up starts from these shapes, and runs again if the database has any other. */
  private volatile Set<MechanismPath> lastSeenShapes = Set.of();

  public record IndexedPattern(Mechanism mechanism, String pattern, @Nullable Instant expiresAt) {
    String shape() {
      return new MechanismPath(mechanism, new PathPattern(pattern).shape().marks()).format();
    }
  }

  private record LookUpRow(MechanismPath shape, @Nullable UUID key, @Nullable Match match) {}

  public void replace(Sql sql, UUID registration, List<IndexedPattern> entries) {
    sql.update("delete from registration_pattern where registration_id = ?", registration);
    sql.update(
        """
        insert into registration_pattern (key, shape, expires_at, position, registration_id)
        select *, ? from unnest(?, ?, ?) with ordinality
        """,
        registration,
        Column.uuid(entries, entry -> key(entry.mechanism(), entry.pattern())),
        Column.text(entries, IndexedPattern::shape),
        Column.time(entries, IndexedPattern::expiresAt));
  }

  /** Returns the matches of each path, and leaves out the paths that have none. */
  public Map<MechanismPath, List<Match>> find(Sql sql, Instant now, List<MechanismPath> paths) {
    Set<MechanismPath> shapes = new HashSet<>(lastSeenShapes);
    while (true) {
      Map<UUID, Set<MechanismPath>> pathsByKey = candidateKeys(shapes, paths);
      Set<MechanismPath> shapesInUse = new HashSet<>();
      Map<MechanismPath, List<Match>> found = new HashMap<>();
      Column keys = Column.uuid(pathsByKey.keySet());
      for (LookUpRow row : sql.query(LOOK_UP, PatternIndex::read, keys, now)) {
        if (row.match() == null) {
          shapesInUse.add(row.shape());
        } else {
          for (MechanismPath path : requireNonNull(pathsByKey.get(row.key()))) {
            found.computeIfAbsent(path, unused -> new ArrayList<>()).add(row.match());
          }
        }
      }
      lastSeenShapes = shapesInUse;
      if (!shapes.addAll(shapesInUse)) {
        return found;
      }
    }
  }

  /**
   * Chooses the receivers of each publication among the eligible registrations. It deletes the
   * one-shots that fire, and advances the rra rotation. It locks only the registrations that the
   * choice changes or rotates, so a one-shot that loses makes nobody wait.
   */
  public List<List<ReceiverSelection.Receiver>> chooseReceivers(
      Sql sql, Instant now, List<Publication> publications, Predicate<UUID> eligible) {
    List<MechanismPath> paths =
        publications.stream()
            .flatMap(each -> each.events().stream())
            .map(MechanismPath::of)
            .toList();
    RegistrationLocks locks = new RegistrationLocks(sql);
    // With one seed, every round makes the same rnd choices unless the matches have changed.
    long seed = ThreadLocalRandom.current().nextLong();
    while (true) {
      Map<MechanismPath, List<Match>> found = find(sql, now, paths);
      found.values().forEach(all -> all.removeIf(match -> !eligible.test(match.registration())));
      ReceiverSelection selection = new ReceiverSelection(found, new SplittableRandom(seed));
      List<List<ReceiverSelection.Receiver>> receivers = new ArrayList<>(publications.size());
      publications.forEach(each -> receivers.add(selection.choose(each.events())));
      if (locks.holdsAll(selection.neededLocks().keySet())) {
        save(sql, selection);
        return receivers;
      }
      // The loop matches again after this, because a row may have changed while we waited for it.
      locks.replaceWith(selection.neededLocks());
    }
  }

  private static void save(Sql sql, ReceiverSelection selection) {
    Set<Map.Entry<UUID, Long>> rotations = selection.newRotations().entrySet();
    if (!rotations.isEmpty()) {
      sql.update(
          "update registration set turn = new.turn from unnest(?, ?) as new (id, turn) where"
              + " registration.id = new.id",
          Column.uuid(rotations, Map.Entry::getKey),
          Column.bigint(rotations, Map.Entry::getValue));
    }
    Set<UUID> fired = selection.firedOneShots();
    if (!fired.isEmpty()) {
      sql.update("delete from registration where id = any (?)", Column.uuid(fired));
    }
  }

  /** Computes the key of each pattern that could match: at most one for each shape and path. */
  private static Map<UUID, Set<MechanismPath>> candidateKeys(
      Set<MechanismPath> shapes, List<MechanismPath> paths) {
    if (shapes.isEmpty()) {
      return Map.of();
    }
    Map<UUID, Set<MechanismPath>> keys = new HashMap<>();
    for (MechanismPath path : paths) {
      List<String> segments = PathPattern.segments(path.path());
      for (MechanismPath shape : shapes) {
        String pattern =
            shape.mechanism() == path.mechanism()
                ? new PatternShape(shape.path()).patternFor(segments)
                : null;
        if (pattern != null) {
          keys.computeIfAbsent(key(path.mechanism(), pattern), key -> new HashSet<>(2)).add(path);
        }
      }
    }
    return keys;
  }

  private static UUID key(Mechanism mechanism, String pattern) {
    return Fingerprint.of(mechanism.name(), pattern);
  }

  private static LookUpRow read(ResultSet row) throws SQLException {
    MechanismPath shape = MechanismPath.parse(row.getString("shape"));
    UUID key = row.getObject("key", UUID.class);
    return new LookUpRow(shape, key, key == null ? null : match(row, shape));
  }

  private static Match match(ResultSet row, MechanismPath shape) throws SQLException {
    return new Match(
        row.getObject("id", UUID.class),
        row.getString("name"),
        row.getLong("version"),
        row.getBoolean("once"),
        row.getLong("turn"),
        shape.mechanism(),
        new PatternShape(shape.path()),
        trigger(row));
  }

  private static Trigger trigger(ResultSet row) throws SQLException {
    String template = row.getString("stub_action");
    String topic = row.getString("topic");
    if (template != null) {
      return new Trigger.ToStub(template);
    }
    return topic != null
        ? new Trigger.ToTopic(topic)
        : new Trigger.ToWebhook(row.getString("webhook_url"), row.getString("webhook_secret"));
  }
}
