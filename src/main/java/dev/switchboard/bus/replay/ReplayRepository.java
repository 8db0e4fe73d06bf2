package dev.switchboard.bus.replay;

import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.hibernate.Timeouts;
import org.hibernate.jpa.SpecHints;

/** Finds replays. Call it inside a transaction with entities. */
@ApplicationScoped
class ReplayRepository implements PanacheRepositoryBase<StoredReplay, UUID> {
  /**
   * Takes the unfinished replay that has waited longest. It moves the replay to the back of the
   * queue before the step runs, so that a failing or paused replay does not block the others.
   */
  Optional<StoredReplay> takeNext(Instant now) {
    Optional<StoredReplay> next =
        find("done = false order by steppedAt")
            .withLock(LockModeType.PESSIMISTIC_WRITE)
            .withHint(SpecHints.HINT_SPEC_LOCK_TIMEOUT, Timeouts.SKIP_LOCKED_MILLI)
            .firstResultOptional();
    next.ifPresent(replay -> replay.steppedAt = now);
    return next;
  }
}
