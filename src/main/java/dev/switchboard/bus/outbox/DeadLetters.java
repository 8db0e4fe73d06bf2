package dev.switchboard.bus.outbox;

import dev.switchboard.platform.database.Sql;
import java.time.Instant;

/** Takes the records that Kafka refuses for good, in the transaction that deletes them. */
public interface DeadLetters {
  /** Returns false if it cannot take the record yet, which then stays in the outbox. */
  boolean add(Sql sql, Instant now, OutboxRecord record, String reason);
}
