package dev.switchboard.bus;

import static java.util.Objects.requireNonNull;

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
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the registrations that match a batch of events, in one statement. See {@link PatternShape}
 * for why the number of registrations does not matter.
 */
@Singleton
public final class PatternIndex {
  /** The shapes in use, at one index probe each, and in the same snapshot the keys' owners. */
  private static final String LOOK_UP =
      """
      with recursive shapes (shape) as (
        select min(shape) from registration_pattern
        union all
        select (select min(shape) from registration_pattern where shape > shapes.shape) from shapes where shape is not null)
      select pattern.shape, pattern.key, owner.*
      from unnest(?) as wanted (key)
      cross join lateral (
        select * from registration_pattern where key = wanted.key and (expires_at is null or expires_at > ?) offset 0) as pattern
      cross join lateral (
        select id, name, version, once, turn, stub_action, topic, webhook_url, webhook_secret
        from registration where id = pattern.registration_id offset 0) as owner
      union all
      select shape, null, null, null, null, null, null, null, null, null, null from shapes where shape is not null
      """;

  /** Only a guess at what the next look-up needs: each one checks it against the database. */
  private volatile Set<MechanismPath> lastShapes = Set.of();

  public record Entry(Mechanism mechanism, PathPattern pattern, @Nullable Instant expiresAt) {}

  private record Row(MechanismPath shape, @Nullable UUID key, @Nullable Match match) {}

  public void add(Sql sql, UUID registration, List<Entry> entries) {
    sql.update(
        """
        insert into registration_pattern (key, shape, expires_at, position, registration_id)
        select *, ? from unnest(?, ?, ?) with ordinality
        """,
        registration,
        Column.uuid(entries, entry -> key(entry.mechanism(), entry.pattern().text())),
        Column.text(
            entries,
            entry ->
                new MechanismPath(entry.mechanism(), entry.pattern().shape().marks()).written()),
        Column.time(entries, Entry::expiresAt));
  }

  public void clear(Sql sql, UUID registration) {
    sql.update("delete from registration_pattern where registration_id = ?", registration);
  }

  /** Addresses that nothing matches are left out. */
  public Map<MechanismPath, List<Match>> find(
      Sql sql, Instant now, Collection<MechanismPath> addresses) {
    Set<MechanismPath> shapes = new HashSet<>(lastShapes);
    while (true) {
      Map<UUID, Set<MechanismPath>> wanted = keys(shapes, addresses);
      Set<MechanismPath> inUse = new HashSet<>();
      Map<MechanismPath, List<Match>> found = new HashMap<>();
      for (Row row : sql.query(LOOK_UP, PatternIndex::read, Column.uuid(wanted.keySet()), now)) {
        if (row.match() == null) {
          inUse.add(row.shape());
        } else {
          for (MechanismPath address : requireNonNull(wanted.get(row.key()))) {
            found.computeIfAbsent(address, unused -> new ArrayList<>()).add(row.match());
          }
        }
      }
      lastShapes = inUse;
      if (!shapes.addAll(inUse)) {
        return found;
      }
    }
  }

  /**
   * As {@link #find} among some registrations, with every match that {@link Match#needsLock} locked
   * and up to date.
   */
  Map<MechanismPath, List<Match>> findAndLock(
      Sql sql, Instant now, Collection<MechanismPath> addresses, Predicate<UUID> among) {
    Set<UUID> locked = new HashSet<>();
    while (true) {
      Map<MechanismPath, List<Match>> found = find(sql, now, addresses);
      found.values().forEach(all -> all.removeIf(match -> !among.test(match.registration())));
      Set<UUID> missing =
          found.values().stream()
              .flatMap(List::stream)
              .filter(match -> match.needsLock() && !locked.contains(match.registration()))
              .map(Match::registration)
              .collect(Collectors.toSet());
      if (missing.isEmpty()) {
        return found;
      }
      // Then read again: whoever held a lock may have used, moved or replaced the registration.
      locked.addAll(
          sql.query(
              "select id from registration where id = any (?) order by id for update",
              row -> row.getObject(1, UUID.class),
              Column.uuid(missing)));
    }
  }

  void save(Sql sql, ReceiverSelection selection) {
    Set<Map.Entry<UUID, Long>> turns = selection.turns().entrySet();
    if (!turns.isEmpty()) {
      sql.update(
          "update registration set turn = new.turn from unnest(?, ?) as new (id, turn) where"
              + " registration.id = new.id",
          Column.uuid(turns, Map.Entry::getKey),
          Column.bigint(turns, Map.Entry::getValue));
    }
    if (!selection.usedUp().isEmpty()) {
      sql.update("delete from registration where id = any (?)", Column.uuid(selection.usedUp()));
    }
  }

  private static Map<UUID, Set<MechanismPath>> keys(
      Set<MechanismPath> shapes, Collection<MechanismPath> addresses) {
    Map<UUID, Set<MechanismPath>> keys = new HashMap<>();
    for (MechanismPath address : shapes.isEmpty() ? List.<MechanismPath>of() : addresses) {
      List<String> segments = PathPattern.segments(address.path());
      for (MechanismPath shape : shapes) {
        String pattern =
            shape.mechanism() == address.mechanism()
                ? new PatternShape(shape.path()).patternFor(segments)
                : null;
        if (pattern != null) {
          keys.computeIfAbsent(key(address.mechanism(), pattern), key -> new HashSet<>(2))
              .add(address);
        }
      }
    }
    return keys;
  }

  private static UUID key(Mechanism mechanism, String pattern) {
    return Fingerprint.of(mechanism.name(), pattern);
  }

  private static Row read(ResultSet row) throws SQLException {
    MechanismPath shape = MechanismPath.parse(row.getString("shape"));
    UUID key = row.getObject("key", UUID.class);
    if (key == null) {
      return new Row(shape, null, null);
    }
    return new Row(
        shape,
        key,
        new Match(
            row.getObject("id", UUID.class),
            row.getString("name"),
            row.getLong("version"),
            row.getBoolean("once"),
            row.getLong("turn"),
            shape.mechanism(),
            new PatternShape(shape.path()),
            trigger(row)));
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
