package dev.switchboard.bus.matching;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.database.Sql;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The row locks that one transaction holds on the registrations that it is about to change. */
final class RegistrationLocks {
  private static final String LOCK =
      "select id from registration where id = any (?) order by id for update";
  private static final String RELEASE = "rollback to savepoint registration_locks";

  private final Sql sql;
  private Set<UUID> held = Set.of();
  private boolean hasSavepoint;

  RegistrationLocks(Sql sql) {
    this.sql = sql;
  }

  boolean holdsAll(Set<UUID> registrations) {
    return held.containsAll(registrations);
  }

  /**
   * Releases the locks that it holds and takes these instead. Adding to the held ones could take
   * them out of order, and so deadlock.
   *
   * @param eventKeysByRegistration says which events need each registration
   * @throws RegistrationsLocked if the wait times out
   */
  void replaceWith(Map<UUID, Set<String>> eventKeysByRegistration) {
    sql.update(hasSavepoint ? RELEASE : "savepoint registration_locks");
    hasSavepoint = true;
    Column wanted = Column.uuid(eventKeysByRegistration.keySet());
    try {
      held = Set.copyOf(sql.queryIds(LOCK, wanted));
    } catch (DatabaseFailure e) {
      if (e.kind() != DatabaseFailure.Kind.LOCK_TIMEOUT) {
        throw e;
      }
      sql.update(RELEASE);
      held = Set.copyOf(sql.queryIds(LOCK + " skip locked", wanted));
      Set<String> blocked = new HashSet<>();
      eventKeysByRegistration.forEach(
          (registration, keys) -> blocked.addAll(held.contains(registration) ? Set.of() : keys));
      if (!blocked.isEmpty()) {
        throw new RegistrationsLocked(e, blocked);
      }
    }
  }
}
