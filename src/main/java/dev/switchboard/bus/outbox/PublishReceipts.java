package dev.switchboard.bus.outbox;

import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Remembers where Kafka put each record, so that a message's explanation can show it. To spare the
 * relay an insert for each record, one row packs the ids, partitions and offsets of a whole batch.
 * The transaction that deletes the batch from the outbox writes that row. A record without a
 * receipt is therefore still waiting for Kafka.
 */
@Singleton
public class PublishReceipts {
  private static final int ENTRY_BYTES = 2 * Long.BYTES + Integer.BYTES + Long.BYTES;

  public record Receipt(UUID id, KafkaPosition position) {}

  public void store(Sql sql, String topic, List<Receipt> entries) {
    if (entries.isEmpty()) {
      return;
    }
    ByteBuffer packed = ByteBuffer.allocate(entries.size() * ENTRY_BYTES);
    for (Receipt entry : entries) {
      packed
          .putLong(entry.id().getMostSignificantBits())
          .putLong(entry.id().getLeastSignificantBits())
          .putInt(entry.position().partition())
          .putLong(entry.position().offset());
    }
    List<UUID> ids = entries.stream().map(Receipt::id).toList();
    sql.update(
        "insert into relay_receipt (topic, highest_id, lowest_id, places) values (?, ?, ?, ?)",
        topic,
        Collections.max(ids, Ids.ORDER),
        Collections.min(ids, Ids.ORDER),
        packed.array());
  }

  /** Searches the receipts whose range of ids covers this id, starting with the oldest. */
  public Optional<KafkaPosition> find(Sql sql, String topic, UUID id) {
    byte[] wanted =
        ByteBuffer.allocate(2 * Long.BYTES)
            .putLong(id.getMostSignificantBits())
            .putLong(id.getLeastSignificantBits())
            .array();
    return sql.queryFirst(
            """
            select substring(places from position(? in places) + 16 for 12) from relay_receipt
            where highest_id >= ? and lowest_id <= ? and topic = ? and position(? in places) > 0
            order by highest_id limit 1
            """,
            row -> ByteBuffer.wrap(row.getBytes(1)),
            wanted,
            id,
            id,
            topic,
            wanted)
        .map(bytes -> new KafkaPosition(bytes.getInt(), bytes.getLong()));
  }
}
