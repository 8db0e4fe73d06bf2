package dev.switchboard.bus.matching;

import dev.switchboard.platform.database.DatabaseFailure;
import java.util.Set;

/** A lock timeout on registrations, which says whose events needed them. */
public final class RegistrationsLocked extends DatabaseFailure {
  private final Set<String> eventKeys;

  RegistrationsLocked(DatabaseFailure timeout, Set<String> eventKeys) {
    super(timeout);
    this.eventKeys = eventKeys;
  }

  /** Returns true if an event with this key has to wait. */
  public boolean blocks(String eventKey) {
    return eventKeys.contains(eventKey);
  }
}
