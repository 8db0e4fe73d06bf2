package dev.switchboard.bus.replay;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.UUID;
import org.hibernate.annotations.DynamicUpdate;
import org.jspecify.annotations.Nullable;

/** A replay's row. */
@Entity
@Table(name = "replay")
@DynamicUpdate
class StoredReplay {
  @Id UUID id;
  Instant fromTime;
  Instant toTime;
  String pattern;
  @Nullable UUID registrationId;

  /** The replay continues after the log entry with this id. */
  UUID lastId;

  Instant steppedAt;
  long published;
  boolean done;

  Replay view() {
    return new Replay(id, fromTime, toTime, pattern, registrationId, published, done);
  }
}
